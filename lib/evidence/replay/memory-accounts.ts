/** Finds a row's account as the API would: by `external_id`, then Customer, then email. A test holds the two together. */
import { emailKey } from "@/lib/platform/email";
import { Column } from "@/lib/platform/packed/column";
import type { ReplayRow } from "./row";
import { SharedTexts } from "./shared-texts";

type Names = Pick<ReplayRow, "email" | "externalId" | "customer">;

/** A name that only one account can have. Names go by their ids, and accounts by their numbers. */
class UniqueName {
  readonly ofAccount = new Column();
  readonly holder = new Column();

  /** The API refuses a Customer that is another account's. Here the row goes on without it. */
  give(account: number, name: number): void {
    if (!name || this.holder.get(name)) return;
    this.holder.set(this.ofAccount.get(account), 0);
    this.ofAccount.set(account, name);
    this.holder.set(name, account);
  }
}

/** Accounts are numbered from 1, so a newer one has a higher number, and 0 is none. */
export class MemoryAccounts {
  readonly #externalId = new UniqueName();
  readonly #customer = new UniqueName();
  // For each account: its id, the key of its email, and the next older account that has that email now.
  readonly #id = new Column();
  readonly #email = new Column();
  readonly #older = new Column();
  // For each email: its newest account, and whether it ever had one.
  readonly #newest = new Column();
  readonly #wasUsed = new Column(Uint8Array);
  #count = 0;

  constructor(private readonly texts = new SharedTexts()) {}

  #withEmail(email: number): number[] {
    return this.#older.chain(this.#newest.get(email));
  }

  #chain(email: number, accounts: number[]): void {
    accounts.sort((a, b) => b - a);
    accounts.forEach((account, index) => this.#older.set(account, accounts[index + 1] ?? 0));
    this.#newest.set(email, accounts[0] ?? 0);
    this.#wasUsed.set(email, 1);
  }

  #add(email: number, { externalId, customer }: Names): number {
    const { emails } = this.texts;
    const account = (this.#count += 1);
    // An id is shown where there is no email. Most are the email itself, which takes no more memory.
    const id =
      email && !this.#wasUsed.get(email)
        ? email
        : emails.idOf(`${emails.textOrNull(email) ?? externalId ?? customer} #${account}`);
    this.#id.set(account, id);
    return account;
  }

  #moveEmail(account: number, email: number): void {
    const former = this.#email.get(account);
    const left = this.#withEmail(former).filter((other) => other !== account);
    if (former) this.#chain(former, left);
    this.#email.set(account, email);
    this.#chain(email, [account, ...this.#withEmail(email)]);
  }

  idOf(row: Names): string {
    const { emails, externalIds, customers } = this.texts;
    const email = emails.idOf(row.email ? emailKey(row.email) : null);
    const externalId = externalIds.idOf(row.externalId || null);
    const customer = customers.idOf(row.customer || null);
    const hasExternalId = (each: number): boolean => this.#externalId.ofAccount.get(each) !== 0;

    const named = this.#externalId.holder.get(externalId) || this.#customer.holder.get(customer);
    const namesakes = named && this.#email.get(named) === email ? [] : this.#withEmail(email);
    const alone = namesakes.find((other) => !hasExternalId(other));
    const account = named || (externalId ? alone : namesakes[0]) || this.#add(email, row);
    this.#externalId.give(account, externalId);
    this.#customer.give(account, customer);
    if (email && email !== this.#email.get(account) && (hasExternalId(account) || !alone))
      this.#moveEmail(account, email);
    return emails.text(this.#id.get(account));
  }
}
