import { and, desc, eq, gt, inArray, sql } from "drizzle-orm";
import type { Reader, Tx } from "./connection";
import { first } from "./rows";
import { accounts, invoices } from "./schema";

export type InvoiceRow = typeof invoices.$inferSelect;

const UNSETTLED = inArray(invoices.state, ["open", "unpaid"]);

/** The account's invoices, newest first. */
export async function listInvoicesOf(db: Reader, accountId: string): Promise<InvoiceRow[]> {
  return db
    .select()
    .from(invoices)
    .where(eq(invoices.accountId, accountId))
    .orderBy(desc(invoices.createdAt), desc(invoices.id));
}

export async function saveInvoice(tx: Tx, invoice: InvoiceRow): Promise<void> {
  await tx
    .insert(invoices)
    .values(invoice)
    .onConflictDoUpdate({ target: invoices.id, set: invoice });
}

export async function hasUnsettledInvoice(db: Reader, accountId: string): Promise<boolean> {
  const unsettled = and(eq(invoices.accountId, accountId), UNSETTLED);
  return (await db.select({ id: invoices.id }).from(invoices).where(unsettled).limit(1)).length > 0;
}

/** An invoice for nothing counts as paid at Stripe, and proves nothing here. */
export async function findLastPaid(db: Reader, accountId: string): Promise<InvoiceRow | null> {
  const paid = and(
    eq(invoices.accountId, accountId),
    eq(invoices.state, "paid"),
    gt(invoices.total, 0),
  );
  return first(
    await db
      .select()
      .from(invoices)
      .where(paid)
      .orderBy(sql`${invoices.paidAt} desc nulls last`)
      .limit(1),
  );
}

export async function listCustomersOwingSince(db: Reader, since: number): Promise<string[]> {
  const rows = await db
    .selectDistinct({ customer: accounts.customer })
    .from(invoices)
    .innerJoin(accounts, eq(accounts.id, invoices.accountId))
    .where(and(UNSETTLED, gt(invoices.createdAt, since)));
  return rows.flatMap(({ customer }) => customer ?? []);
}
