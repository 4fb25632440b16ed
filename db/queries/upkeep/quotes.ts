/** Finds an email or an app's id in the text of other rows, and takes it out. */
import { eq, getTableColumns, inArray, or, sql } from "drizzle-orm";
import type { SQLiteColumn, SQLiteTable } from "drizzle-orm/sqlite-core";
import type { Lock, Reader, Tx } from "@/db/connection";
import { lock, readLocked } from "@/db/locks";
import * as t from "@/db/schema";
import { allInTransaction } from "@/lib/platform/all-in-transaction";

type Table = SQLiteTable & { id: SQLiteColumn };

export interface Quote {
  table: Table;
  columns: SQLiteColumn[];
  id: unknown;
}

/** Where other rows quote an email, as a finding on a linked account does. */
const QUOTING: [Table, SQLiteColumn[]][] = [
  [t.attempts, [t.attempts.explanation, t.attempts.evidence, t.attempts.circumstances]],
  [t.accounts, [t.accounts.creditReason]],
  [t.rings, [t.rings.ties]],
  [t.scans, [t.scans.evidence, t.scans.reason]],
  [t.cases, [t.cases.summary, t.cases.findings, t.cases.basis, t.cases.note, t.cases.effects]],
  [t.caseNotes, [t.caseNotes.text]],
  [t.ringVerdicts, [t.ringVerdicts.note]],
  [t.restrictions, [t.restrictions.reason, t.restrictions.liftReason]],
  [t.audit, [t.audit.subject, t.audit.before, t.audit.after]],
  [t.backtestChanges, [t.backtestChanges.explanation]],
  [t.deliveries, [t.deliveries.body]],
  [
    t.paymentEvaluations,
    [t.paymentEvaluations.payer, t.paymentEvaluations.request, t.paymentEvaluations.reply],
  ],
  [t.stripeCalls, [t.stripeCalls.request, t.stripeCalls.response, t.stripeCalls.error]],
];

const quoting = (columns: SQLiteColumn[], emails: string[]): ReturnType<typeof or> =>
  // SQLite lowers ASCII letters only, so each other letter is left open here. The redaction is exact.
  or(
    ...columns.flatMap((column) =>
      emails.map(
        (email) =>
          sql`lower(${column}) like ${`%${email.replace(/[^\w@.+-]/gu, "%").toLowerCase()}%`}`,
      ),
    ),
  );

/** It reads whole tables, so give it `db.longRead`. */
export async function findQuotes(db: Reader, emails: string[]): Promise<Quote[]> {
  const found: Quote[] = [];
  for (const [table, columns] of emails.length > 0 ? QUOTING : [])
    for (const { id } of await db
      .select({ id: table.id })
      .from(table)
      .where(quoting(columns, emails)))
      found.push({ table, columns, id });
  return found;
}

const naming = (externalId: string | null): string => `"external_id":${JSON.stringify(externalId)}`;

/** The stored webhooks that may name this user of another app. It reads the whole table. */
export async function findDeliveriesNaming(db: Reader, externalId: string): Promise<string[]> {
  const { id, body } = t.deliveries;
  const rows = await db
    .select({ id })
    .from(t.deliveries)
    .where(quoting([body], [naming(externalId)]));
  return rows.map((row) => row.id);
}

/** An id may be as short as "7", so it goes only where it stands as one. */
export async function unnameDeliveries(tx: Tx, ids: string[], externalId: string): Promise<void> {
  const { id, body } = t.deliveries;
  await tx
    .update(t.deliveries)
    .set({ body: sql`replace(${body}, ${naming(externalId)}, ${naming(null)})` })
    .where(inArray(id, ids));
}

/** The lock under which other writes change the row's text, if any does. */
async function locksOf(tx: Tx, { table, id }: Quote): Promise<Lock[]> {
  if (table === t.accounts) return [lock.account(String(id))];
  if (table === t.rings) return [lock.ring(String(id))];
  const { accountId }: Record<string, SQLiteColumn> = getTableColumns(table);
  const owners = accountId
    ? await tx.select({ accountId }).from(table).where(eq(table.id, id))
    : [];
  return owners.flatMap((row) =>
    typeof row.accountId === "string" ? lock.account(row.accountId) : [],
  );
}

export async function redactQuotes(
  tx: Tx,
  quotes: Quote[],
  redact: <T>(value: T) => T,
): Promise<void> {
  await readLocked(
    tx,
    () => allInTransaction(quotes.map((quote) => locksOf(tx, quote))),
    (locks) => locks.flat(),
  );
  for (const { table, columns, id } of quotes) {
    const all: Record<string, SQLiteColumn> = getTableColumns(table);
    const fields = Object.fromEntries(
      Object.entries(all).filter(([, column]) => columns.includes(column)),
    );
    const [row] = await tx.select(fields).from(table).where(eq(table.id, id));
    if (row) await tx.update(table).set(redact(row)).where(eq(table.id, id));
  }
}
