/** What the text in a list's search box stands for. */
import { eq, inArray, or, sql, type SQL } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { Reader } from "@/db/connection";
import { containsEmail, hasEmailKey } from "@/db/email-keys";
import { contains } from "@/db/paging";
import { accounts } from "@/db/schema";
import { emailKey } from "@/lib/platform/email";
import { normalAddress } from "@/lib/platform/network";

/** Fewer accounts are named to the list's query, which then uses an index. More are soon met in its own order. */
const MANY = 500;

const ID = /^[a-z]+_\w+$/;
/** Too long to be taken for part of an email. */
const WHOLE_ID = /^[a-z]+_\w{20,}$/;

async function findIds(db: Reader, condition: SQL | undefined): Promise<string[]> {
  const found = await db.select({ id: accounts.id }).from(accounts).where(condition).limit(MANY);
  return found.map(({ id }) => id);
}

/**
 * Rows of the accounts that the text names, or else whose email holds it, and rows with it in `ids`.
 * The list's query must join `accounts`.
 */
export async function matches(
  db: Reader,
  search: string | null | undefined,
  account: SQLiteColumn,
  ids: SQLiteColumn[],
  ...more: (SQL | undefined)[]
): Promise<SQL | undefined> {
  const text = search?.trim();
  if (!text) return undefined;
  if (text.startsWith("acc_") && !text.includes("@")) return eq(account, text);

  let owned = or(
    hasEmailKey(accounts.emailKey, emailKey(text)),
    hasEmailKey(accounts.claimedEmailKey, emailKey(text)),
    eq(accounts.customer, text),
    eq(accounts.externalId, text),
  );
  let owners = await findIds(db, owned);
  const isWholeEmail = owners.length > 0 && text.includes("@");
  if (owners.length === 0 && !WHOLE_ID.test(text) && !normalAddress(text)) {
    // This reads every account, so it comes last.
    owned = or(
      containsEmail(accounts.emailKey, text),
      // Part of a label is found only where the domain is stored in its own script.
      /\P{ASCII}/u.test(text) ? contains(accounts.email, text) : undefined,
    );
    owners = await findIds(db, owned);
  }
  // An empty list would be `false`, and in an `or` that keeps SQLite from using the other terms' indexes.
  if (owners.length < MANY) owned = owners.length > 0 ? inArray(account, owners) : undefined;
  if (isWholeEmail) return owned;
  const byId = ID.test(text) ? ids.map((column) => eq(column, text)) : [];
  return or(owned, ...byId, ...more) ?? sql`false`;
}
