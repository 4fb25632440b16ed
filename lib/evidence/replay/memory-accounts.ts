/** Finds a row's account as the API would: by `external_id`, then Customer, then email. A test holds the two together. */
import { emailKey } from "@/lib/platform/email";

interface Names {
  email: string | null;
  externalId: string | null;
  customer: string | null;
}

/** Its `email` is the key that all spellings share. */
interface Account extends Names {
  id: string;
  /** Higher for a newer account. */
  number: number;
  /** The next older account that has this email now. A chain, since nearly every email has one. */
  older: Account | null;
}

export class MemoryAccounts {
  readonly #byExternalId = new Map<string, Account>();
  readonly #byCustomer = new Map<string, Account>();
  /** The newest account. Null for an email that all its accounts have left. */
  readonly #byEmail = new Map<string, Account | null>();
  #count = 0;

  #withEmail(email: string | null): Account[] {
    const found: Account[] = [];
    for (let each = email && this.#byEmail.get(email); each; each = each.older) found.push(each);
    return found;
  }

  #chain(email: string, accounts: Account[]): void {
    accounts.sort((a, b) => b.number - a.number);
    accounts.forEach((account, index) => (account.older = accounts[index + 1] ?? null));
    this.#byEmail.set(email, accounts[0] ?? null);
  }

  #add({ email, externalId, customer }: Names): Account {
    const number = (this.#count += 1);
    // An id is shown where there is no email. Most are the email itself, which takes no more memory.
    const id =
      email && !this.#byEmail.has(email) ? email : `${email ?? externalId ?? customer} #${number}`;
    return { id, number, email: null, externalId: null, customer: null, older: null };
  }

  #moveEmail(account: Account, email: string): void {
    const left = this.#withEmail(account.email).filter((other) => other !== account);
    if (account.email) this.#chain(account.email, left);
    account.email = email;
    this.#chain(email, [account, ...this.#withEmail(email)]);
  }

  #give(account: Account, name: "externalId" | "customer", value: string | null): void {
    const holders = name === "customer" ? this.#byCustomer : this.#byExternalId;
    // The API refuses a Customer that is another account's. Here the row goes on without it.
    if (!value || value === account[name] || holders.has(value)) return;
    if (account[name]) holders.delete(account[name]);
    account[name] = value;
    holders.set(value, account);
  }

  idOf(row: Names): string {
    const { externalId, customer } = row;
    const email = row.email && emailKey(row.email);
    const named =
      (externalId && this.#byExternalId.get(externalId)) ||
      (customer && this.#byCustomer.get(customer));
    const namesakes = named && named.email === email ? [] : this.#withEmail(email);
    const alone = namesakes.find((other) => other.externalId === null);
    const account =
      named || (externalId ? alone : namesakes[0]) || this.#add({ email, externalId, customer });
    this.#give(account, "externalId", externalId);
    this.#give(account, "customer", customer);
    if (email && email !== account.email && (account.externalId || !alone))
      this.#moveEmail(account, email);
    return account.id;
  }
}
