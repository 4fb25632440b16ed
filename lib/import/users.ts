/** Sorts a file's rows by user, so that each account is looked for once and its rows are stored together. */
import type { FileRows } from "@/lib/evidence/replay/file-rows";
import { MemoryAccounts } from "@/lib/evidence/replay/memory-accounts";
import type { FileRow } from "@/lib/evidence/replay/row";
import { inBatches } from "@/lib/platform/batches";

/** The latest of each name that the file has for a user. */
export interface User extends Pick<FileRow, "email" | "externalId" | "customer"> {
  /** Where `customer` is first named. */
  line: number;
  /** Oldest first. */
  rows: FileRow[];
}

/** Something of a line that could not be stored. The rest of the line was. */
export type OnConflict = (line: number, text: string) => void;

/** A user with more rows is stored in parts, so that no commit is long. */
const ROWS_AT_MOST = 200;

/** A user whose rows are still in the file's columns. */
interface PackedUser extends Omit<User, "rows"> {
  indexes: number[];
}

function* unpacked(users: Iterable<PackedUser>, rows: FileRows): Generator<User> {
  for (const { indexes, ...user } of users)
    for (const part of inBatches(indexes, ROWS_AT_MOST))
      yield { ...user, rows: part.map((index) => rows.at(index)) };
}

/** In the order of their first rows. */
export function usersIn(rows: FileRows, onConflict: OnConflict): Iterable<User> {
  const accounts = new MemoryAccounts(rows.texts);
  const users = new Map<string, PackedUser>();
  const holders = new Map<string, PackedUser>();
  for (const index of rows.inOrderOfTime()) {
    const row = rows.at(index);
    const { email, externalId, customer, line } = row;
    const holder = customer ? holders.get(customer) : undefined;
    // Two users who name one Customer stay two. The second is refused it when it is stored.
    const isAnothers = externalId && holder?.externalId && holder.externalId !== externalId;
    const id = accounts.idOf(isAnothers ? { email, externalId, customer: null } : row);
    const user = users.get(id) ?? { email, externalId, customer, line, indexes: [] };
    users.set(id, user);
    if (customer && !holder) holders.set(customer, user);
    user.indexes.push(index);
    user.email = email ?? user.email;
    user.externalId = externalId ?? user.externalId;
    if (!customer || customer === user.customer) continue;
    if (user.customer && !isAnothers)
      onConflict(
        user.line,
        `${user.customer} is left out, since line ${line} gives its user ${customer} later.`,
      );
    if (user.customer && isAnothers) onConflict(line, takenByAnother(customer));
    else Object.assign(user, { customer, line });
  }
  return unpacked(users.values(), rows);
}

export const takenByAnother = (customer: string): string =>
  `${customer} is left out, since it is another user's Customer.`;
