import { and, desc, eq, exists, gt, inArray, isNull, lte, or } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { accounts, invoices, replacedCustomers, restrictions } from "@/db/schema";
import { leastCharge, type Money } from "@/lib/platform/money";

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

export function listInvoicesById(db: Reader, ids: string[]): Promise<InvoiceRow[]> {
  return db.select().from(invoices).where(inArray(invoices.id, ids));
}

export const owedOn = ({ amountDue, amountPaid, currency }: InvoiceRow): Money => ({
  amount: amountDue - amountPaid,
  currency,
});

/** Stripe can't collect an invoice that it has voided, though the debt stands. */
export const isPayable = ({ state, debt }: InvoiceRow): boolean =>
  state === "open" || (state === "unpaid" && debt !== "first_debit_failed");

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

/** An invoice for nothing, or for too little to charge, counts as paid at Stripe, and proves nothing here. */
export async function findLastPaid(
  db: Reader,
  accountId: string,
  asOf = Number.MAX_SAFE_INTEGER,
): Promise<InvoiceRow | null> {
  const paid = await db
    .select()
    .from(invoices)
    .where(and(eq(invoices.accountId, accountId), lte(invoices.paidAt, asOf)))
    .orderBy(desc(invoices.paidAt));
  return paid.find((row) => row.amountDue > 0 || row.total >= leastCharge(row.currency)) ?? null;
}

/** Those with an unsettled invoice that is newer than `since`, restricts its account, or whose payments have never been read. */
export async function listCustomersOwingSince(db: Reader, since: number): Promise<string[]> {
  const restricting = db
    .select({ id: restrictions.id })
    .from(restrictions)
    .where(
      and(
        eq(restrictions.accountId, invoices.accountId),
        eq(restrictions.subject, invoices.id),
        isNull(restrictions.liftedAt),
      ),
    );
  const rows = await db
    .selectDistinct({
      current: accounts.customer,
      deleted: accounts.deletedCustomer,
      replaced: replacedCustomers.customer,
    })
    .from(invoices)
    .innerJoin(accounts, eq(accounts.id, invoices.accountId))
    .leftJoin(replacedCustomers, eq(replacedCustomers.accountId, accounts.id))
    .where(
      and(UNSETTLED, or(gt(invoices.createdAt, since), isNull(invoices.debt), exists(restricting))),
    );
  return [...new Set(rows.flatMap((row) => Object.values(row)))].filter((id) => id !== null);
}
