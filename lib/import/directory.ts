/** The accounts that some users' names lead to, with those that the same commit is about to add or change. */
import type { Reader } from "@/db/connection";
import { keysOfSpelling } from "@/db/email-keys";
import type { Account } from "@/db/queries/accounts/accounts";
import {
  listAccountsNamed,
  listReplacedAmong,
  type ImportedAccount,
} from "@/db/queries/attempts/imported";
import type { User } from "./users";

export type Entry = ImportedAccount &
  Pick<Account, "kind" | "erasedAt" | "deletedCustomer"> & {
    /** As it was read. Null for one that is still to be added. */
    stored: Account | null;
  };

export class Directory {
  /** Those that were read. */
  readonly stored: Account[] = [];
  readonly #byExternalId = new Map<string, Entry>();
  readonly #byCustomer = new Map<string, Entry>();
  readonly #byEmail = new Map<string, Set<Entry>>();

  static async of(db: Reader, users: User[]): Promise<Directory> {
    const customers = users.flatMap(({ customer }) => customer ?? []);
    const stored = await listAccountsNamed(db, {
      externalId: users.flatMap(({ externalId }) => externalId ?? []),
      customer: customers,
      deletedCustomer: customers,
      emailKey: users.flatMap(({ email }) => (email ? keysOfSpelling(email) : [])),
    });
    const directory = new Directory();
    const entries = new Map<string, Entry>();
    const enter = (account: Account): Entry => {
      const entry = entries.get(account.id) ?? { ...account, stored: account };
      if (!entries.has(account.id)) directory.stored.push(account);
      entries.set(account.id, entry);
      directory.put(entry);
      return entry;
    };
    for (const account of stored) enter(account);
    // An old file names the Customer that its user had then.
    for (const { customer, account } of await listReplacedAmong(db, customers))
      directory.#byCustomer.set(customer, enter(account));
    return directory;
  }

  /** Call it again when an entry gains a name. */
  put(entry: Entry): void {
    const { kind, externalId, customer, deletedCustomer, emailKey: key } = entry;
    if (externalId) this.#byExternalId.set(externalId, entry);
    if (deletedCustomer) this.#byCustomer.set(deletedCustomer, entry);
    if (customer) this.#byCustomer.set(customer, entry);
    if (key && kind === "api")
      this.#byEmail.set(key, (this.#byEmail.get(key) ?? new Set()).add(entry));
  }

  holderOf({ customer }: User): Entry | undefined {
    return customer ? this.#byCustomer.get(customer) : undefined;
  }

  /** By `external_id`, then Customer, then email. Neither of the last two finds an account with another `external_id`. */
  find(user: User): Entry | undefined {
    const { externalId, email } = user;
    const named = externalId && this.#byExternalId.get(externalId);
    if (named) return named;
    const mayBe = (entry: Entry): boolean =>
      entry.kind === "api" && !(externalId && entry.externalId);
    const holder = this.holderOf(user);
    if (holder && mayBe(holder)) return holder;
    const [own, plain] = email ? keysOfSpelling(email).map((key) => this.#byEmail.get(key)) : [];
    const alike = [...(own ?? plain ?? [])].filter(mayBe);
    // The one that has only its email to be known by, or else the newest.
    return (
      alike.find((entry) => !entry.externalId) ?? alike.sort((a, b) => b.createdAt - a.createdAt)[0]
    );
  }
}
