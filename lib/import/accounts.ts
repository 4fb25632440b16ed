/** Finds or makes the accounts of some users. It fills in names that an account lacks, and replaces none. */
import type { Tx } from "@/db/connection";
import { eachAccount, readLocked } from "@/db/locks";
import { getAccount, updateAccount } from "@/db/queries/accounts/accounts";
import { addImportedAccounts, claimScanAccount } from "@/db/queries/attempts/imported";
import { insertAll } from "@/db/prepared";
import { findErased, hasErased } from "@/db/queries/evidence/erased-keys";
import { only } from "@/db/rows";
import { adopt } from "@/lib/gate/api-account";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { cleanEmail, emailKey } from "@/lib/platform/email";
import { newId } from "@/lib/platform/ids";
import { mailboxOf } from "@/lib/risk/mail/mailbox";
import type { Services } from "@/lib/services";
import { Directory, type Entry } from "./directory";
import { takenByAnother, type User } from "./users";

export interface Placed<Given extends User> {
  user: Given;
  accountId: string;
  /** Whether the account was there before this commit, and so may have some of the rows. */
  wasStored: boolean;
}

interface Conflict {
  line: number;
  conflict: string;
}

export interface AccountCounts {
  accounts: number;
  /** Accounts that were there, and gained an `external_id` or a Customer, or were a scan's. */
  completed: number;
  /** Rows that were left out, since their user has been erased. */
  erased: number;
}

/** Importing an old file again must not bring back someone who was erased since. */
async function findErasedUsers({ secret }: Services, tx: Tx, users: User[]): Promise<Set<User>> {
  if (!(await hasErased(tx))) return new Set();
  const erased = await allInTransaction(
    users.map(async (user) => {
      const keys = user.email ? [{ kind: "mailbox", key: mailboxOf(user.email) } as const] : [];
      const [hash] = await findErased(tx, secret, keys, Number.MAX_SAFE_INTEGER);
      const { time, undated } = only(user.rows);
      return hash && (undated || hash.at > time) ? [user] : [];
    }),
  );
  return new Set(erased.flat());
}

function newEntry({ email: typed, externalId, rows }: User): Entry {
  const email = typed && cleanEmail(typed);
  return {
    id: newId("acc"),
    kind: "api",
    email,
    emailKey: email && emailKey(email),
    customerEmail: email,
    externalId,
    customer: null,
    deletedCustomer: null,
    erasedAt: null,
    createdAt: only(rows).time,
    stored: null,
  };
}

/** Why the account can't be given this Customer. */
function conflictOf(account: Entry, customer: string, holder: Entry | undefined): string | null {
  if (holder?.kind === "form")
    return `${customer} is left out, since it is the Customer of an account from the sign-up form.`;
  if (holder?.kind === "api") return takenByAnother(customer);
  return (
    account.customer && `${customer} is left out, since its user's account has ${account.customer}.`
  );
}

export async function placeUsers<Given extends User>(
  services: Services,
  tx: Tx,
  users: Given[],
): Promise<AccountCounts & { placed: Placed<Given>[]; conflicts: Conflict[] }> {
  const directory = await readLocked(
    tx,
    () => Directory.of(tx, users),
    ({ stored }) => eachAccount(stored),
  );
  const erasedUsers = await findErasedUsers(services, tx, users);
  const [added, completed] = [new Set<Entry>(), new Set<Entry>()];
  const merges: { into: string; scanned: string; customer: string }[] = [];
  const placed: Placed<Given>[] = [];
  const conflicts: Conflict[] = [];
  let erased = 0;

  for (const user of users) {
    const { email, externalId, customer, line } = user;
    const [known, holder] = [directory.find(user), directory.holderOf(user)];
    if (known ? known.erasedAt !== null : holder?.erasedAt || erasedUsers.has(user)) {
      erased += user.rows.length;
      continue;
    }
    const account = known ?? (holder?.kind === "scan" ? holder : newEntry(user));
    const change = (names: Partial<Entry>): void => {
      Object.assign(account, names);
      if (account.stored) completed.add(account);
    };
    if (account.kind === "scan")
      change({
        kind: "api",
        email: email && cleanEmail(email),
        emailKey: email && emailKey(email),
      });
    if (externalId && !account.externalId) change({ externalId });
    if (customer && holder !== account) {
      const conflict = conflictOf(account, customer, holder);
      if (conflict) conflicts.push({ line, conflict });
      else change({ customer });
      if (!conflict && holder) merges.push({ into: account.id, scanned: holder.id, customer });
      // Nothing would ever find such an account again.
      if (conflict && !known && !email && !externalId) continue;
    }
    if (!account.stored) added.add(account);
    directory.put(account);
    placed.push({ user, accountId: account.id, wasStored: account.stored !== null });
  }

  // A scan's account keeps its Customer until it is merged.
  const merging = new Set(merges.map(({ into }) => into));
  const customerOf = ({ id, customer }: Entry): string | null =>
    merging.has(id) ? null : customer;
  await allInTransaction(
    [...completed].map((account) => {
      const { id, stored, email, emailKey, externalId } = account;
      return stored?.kind === "scan"
        ? claimScanAccount(tx, stored, { email, emailKey, externalId })
        : updateAccount(tx, id, { externalId, customer: customerOf(account) });
    }),
  );
  const rows = [...added].map((account) => {
    const { id, email, emailKey, customerEmail, externalId, createdAt } = account;
    return {
      id,
      email,
      emailKey,
      customerEmail,
      externalId,
      customer: customerOf(account),
      createdAt,
    };
  });
  await insertAll(tx, addImportedAccounts, rows);
  for (const { into, scanned, customer } of merges)
    await adopt(services, tx, await getAccount(tx, into), customer, await getAccount(tx, scanned));
  return { placed, conflicts, accounts: added.size, completed: completed.size, erased };
}
