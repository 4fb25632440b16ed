/** Gives the rows of earlier releases the keys that their addresses have today. SQL alone can't work them out. */
import { and, eq, like, or, sql, type SQL } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { Tx } from "@/db/connection";
import { spellingKey } from "@/db/email-keys";
import { accounts, links, listEntries, operators } from "@/db/schema";
import { emailKey } from "@/lib/platform/email";
import { mailboxOf } from "@/lib/risk/mail/mailbox";
import { addLink } from "../accounts/links";
import type { Match } from "../evidence/list-entries";

/** Any other key is the same as it was. */
const mayChange = (column: SQLiteColumn): SQL | undefined =>
  or(sql`octet_length(${column}) <> length(${column})`, like(column, "%."));

/** The oldest spelling gets the plain key, unless another has it already. */
async function rekeyAccounts(tx: Tx): Promise<void> {
  const rows = await tx
    .select({
      kind: accounts.kind,
      old: sql<string>`${accounts.emailKey}`,
      email: sql<string>`min(${accounts.email})`,
    })
    .from(accounts)
    .where(mayChange(accounts.emailKey))
    .groupBy(accounts.kind, accounts.emailKey)
    .orderBy(sql`min(${accounts.createdAt})`);
  for (const { kind, old, email } of rows) {
    const key = emailKey(email);
    if (key === old) continue;
    const having = (value: string): SQL | undefined =>
      and(eq(accounts.kind, kind), eq(accounts.emailKey, value));
    const holders = await tx.select({ id: accounts.id }).from(accounts).where(having(key)).limit(1);
    // Nothing finds a `scan` account by its email.
    const isTaken = kind !== "scan" && holders.length > 0;
    await tx
      .update(accounts)
      .set({ emailKey: isTaken ? spellingKey(email) : key })
      .where(having(old));
  }
}

async function rekeyOperators(tx: Tx): Promise<void> {
  const rows = await tx.select().from(operators).orderBy(operators.createdAt);
  const taken = new Set(rows.map((row) => row.emailKey));
  for (const { id, email, emailKey: old } of rows) {
    const key = emailKey(email);
    if (key === old) continue;
    await tx
      .update(operators)
      .set({ emailKey: taken.has(key) ? spellingKey(email) : key })
      .where(eq(operators.id, id));
    taken.add(key);
  }
}

async function rekeyLinks(tx: Tx): Promise<void> {
  const isMailbox = eq(links.kind, "mailbox");
  const rows = await tx
    .select()
    .from(links)
    .where(and(isMailbox, mayChange(links.key)))
    .orderBy(links.createdAt);
  for (const link of rows) {
    const key = mailboxOf(link.key);
    if (key === link.key) continue;
    await tx
      .delete(links)
      .where(and(eq(links.accountId, link.accountId), isMailbox, eq(links.key, link.key)));
    await addLink(tx, { ...link, key });
  }
}

type KeyOfEntry = (entry: Omit<Match, "key">) => string;

/** Two entries for one address both stay, since each has its own note and expiry. */
async function rekeyEntries(tx: Tx, keyOf: KeyOfEntry): Promise<void> {
  const rows = await tx
    .select()
    .from(listEntries)
    .where(and(eq(listEntries.kind, "email"), mayChange(listEntries.value)));
  for (const entry of rows)
    await tx
      .update(listEntries)
      .set({ key: keyOf(entry) })
      .where(eq(listEntries.id, entry.id));
}

/** Run it once for a database. */
export async function rekeyEmails(tx: Tx, keyOfEntry: KeyOfEntry): Promise<void> {
  await rekeyAccounts(tx);
  await rekeyOperators(tx);
  await rekeyLinks(tx);
  await rekeyEntries(tx, keyOfEntry);
}
