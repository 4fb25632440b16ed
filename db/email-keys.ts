/**
 * Finding a row by its email. Earlier releases took two spellings of one address for two people, and both
 * must keep what is theirs. So one has the address's key, and the other has that key, a space and its spelling.
 */
import { desc, or, sql, type Placeholder, type SQL } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import { asciiDomain, cleanEmail, emailKey, lowerCase } from "@/lib/platform/email";
import { contains } from "./paging";

/** The key of a row that shares its address with one that is spelt otherwise. */
export const spellingKey = (typed: string): string =>
  `${emailKey(typed)} ${lowerCase(typed.trim())}`;

/** The keys that the row of this spelling may have, with its own first. */
export function keysOfSpelling(typed: string): string[] {
  const key = emailKey(typed);
  return key === lowerCase(typed) ? [key] : [spellingKey(typed), key];
}

/** The rows of the address with this key, in any spelling. "!" is the character after the space. */
export const hasEmailKey = (column: SQLiteColumn, key: string | Placeholder): SQL =>
  sql`(${column} >= ${key} and ${column} < ${key} || '!')`;

/** The order among those: the row with this `spellingKey`, and then the one with the plain key. */
export const ownSpellingFirst = (
  column: SQLiteColumn,
  spelling: string | Placeholder,
): (SQL | SQLiteColumn)[] => [desc(sql`${column} = ${spelling}`), column];

/** How part of an address may stand in a key. A domain in it must be whole labels, as punycode keeps no less. */
export const formsOfPart = (text: string): string[] =>
  /^[ -~]*$/.test(text)
    ? [text]
    : [...new Set([text, emailKey(text), asciiDomain(cleanEmail(text))])];

/** Rows whose key holds this part of an address. */
export const containsEmail = (
  column: SQLiteColumn,
  search: string | null | undefined,
): SQL | undefined =>
  or(...formsOfPart(search?.trim() ?? "").map((form) => contains(column, form)));
