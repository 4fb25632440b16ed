/** What the text in a list's search box stands for. */
import { eq, inArray, or, sql, type SQL } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { Reader } from "@/db/connection";
import { emailHolds, findByPartOfEmail, isCommonInEmails } from "@/db/email-index";
import { hasEmailKey } from "@/db/email-keys";
import { accounts } from "@/db/schema";
import { emailKey } from "@/lib/platform/email";
import { normalAddress } from "@/lib/platform/network";

/** Fewer accounts are named to the list's query, which then uses an index. More are soon met in its own order. */
const MANY = 2000;

const ID = /^[a-z]+_\w+$/;
/** Too long to be taken for part of an email. */
const WHOLE_ID = /^[a-z]+_\w{20,}$/;

/** A text whose accounts have been looked for, so that several lists can share the work. */
export interface Term {
  text: string;
  /** Their ids, or a condition on `accounts` if they are many. */
  owners: string[] | SQL | undefined;
  /** Whether it can be nothing but the name of these accounts. */
  namesOnlyThem: boolean;
}

export type Search = string | Term;

/** The accounts that the text names, or else whose email holds it. */
export async function readTerm(
  db: Reader,
  search: Search | null | undefined,
): Promise<Term | null> {
  if (search && typeof search !== "string") return search;
  const text = search?.trim();
  if (!text) return null;
  if (text.startsWith("acc_") && !text.includes("@"))
    return { text, owners: [text], namesOnlyThem: true };

  const isNamed = or(
    hasEmailKey(accounts.emailKey, emailKey(text)),
    hasEmailKey(accounts.claimedEmailKey, emailKey(text)),
    eq(accounts.customer, text),
    eq(accounts.externalId, text),
  );
  const named = await db.select({ id: accounts.id }).from(accounts).where(isNamed).limit(MANY);
  if (named.length > 0 || WHOLE_ID.test(text) || normalAddress(text)) {
    const owners = named.length < MANY ? named.map(({ id }) => id) : isNamed;
    return { text, owners, namesOnlyThem: named.length > 0 && text.includes("@") };
  }
  const holders = (await isCommonInEmails(db, text))
    ? null
    : await findByPartOfEmail(db, text, MANY);
  // PostgreSQL takes a bare LIKE for rare, and would sort every row of every account that it matches.
  const owners =
    holders && holders.length < MANY ? holders : sql`coalesce(${emailHolds(text)}, false)`;
  return { text, owners, namesOnlyThem: false };
}

/** Rows of the term's accounts, and rows with its text in `ids`. The list's query must join `accounts`. */
export async function matches(
  db: Reader,
  search: Search | null | undefined,
  account: SQLiteColumn,
  ids: SQLiteColumn[],
  ...more: (SQL | undefined)[]
): Promise<SQL | undefined> {
  const term = await readTerm(db, search);
  if (!term) return undefined;
  const { text, owners } = term;
  // An empty list would be `false`, and in an `or` that keeps SQLite from using the other terms' indexes.
  const owned = !Array.isArray(owners)
    ? owners
    : owners.length > 0
      ? inArray(account, owners)
      : undefined;
  if (term.namesOnlyThem) return owned;
  const byId = ID.test(text) ? ids.map((column) => eq(column, text)) : [];
  return or(owned, ...byId, ...more) ?? sql`false`;
}
