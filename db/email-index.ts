/**
 * Finding accounts by part of their email. Each store indexes the three characters that begin at every place
 * of an address, in hex, and answers to `email_index(query)`. Their migrations named `search` say how.
 */
import { asc, desc, or, sql, type SQL } from "drizzle-orm";
import { lowerCase } from "@/lib/platform/email";
import type { Reader } from "./connection";
import { containsEmail, formsOfPart } from "./email-keys";
import { contains } from "./paging";
import { accounts } from "./schema";

/** The index only narrows the search, and more would hardly narrow it further. */
const PIECES_AT_MOST = 32;

const SAMPLE = 200;
const COMMON_SHARE = 1 / 40;

/** Accounts whose email holds the text, in any case. By itself it reads every account. */
export const emailHolds = (text: string): SQL | undefined =>
  or(
    containsEmail(accounts.emailKey, text),
    // Part of a label is found only where the domain is stored in its own script.
    /\P{ASCII}/u.test(text) ? contains(accounts.email, text) : undefined,
  );

const hex = (letters: string[]): string => Buffer.from(letters.join("")).toString("hex");

/** What the index has of every address that holds the text. A text of under three characters begins a piece. */
function piecesOf(text: string): string[] {
  // The stores keep these characters in different ways.
  const runs = lowerCase(text.trim()).split(/[\0\uFFFF\p{Cs}]/u);
  const pieces = runs.flatMap((run) => {
    const letters = [...run];
    if (letters.length < 3) return run ? `${hex(letters)}*` : [];
    return letters.slice(2).map((_, at) => hex(letters.slice(at, at + 3)));
  });
  return [...new Set(pieces)].slice(0, PIECES_AT_MOST);
}

/** Some of the accounts whose email holds the text: all, if they are fewer than the limit. */
export async function findByPartOfEmail(
  db: Reader,
  text: string,
  limit: number,
): Promise<string[]> {
  const forms = formsOfPart(text).map((form) => piecesOf(form).join(" AND "));
  const found = await db
    .select({ id: sql<string>`id` })
    .from(forms.every(Boolean) ? sql`email_index(${forms.join(" OR ")}) as accounts` : accounts)
    .where(emailHolds(text))
    .limit(limit);
  return found.map(({ id }) => id);
}

/**
 * Whether many of both the newest and the oldest accounts hold the text. Any list then soon meets their rows,
 * whereas the index would first gather them all.
 */
export async function isCommonInEmails(db: Reader, text: string): Promise<boolean> {
  const { id, email, emailKey, createdAt } = accounts;
  const enough = SAMPLE * COMMON_SHARE;
  for (const direction of [desc, asc]) {
    const sample = db
      .select({ id, email, emailKey })
      .from(accounts)
      .orderBy(direction(createdAt))
      .limit(SAMPLE)
      .as("accounts");
    const found = await db
      .select({ id: sample.id })
      .from(sample)
      .where(emailHolds(text))
      .limit(enough);
    if (found.length < enough) return false;
  }
  return true;
}
