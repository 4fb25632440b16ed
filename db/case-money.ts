import { and, eq, inArray } from "drizzle-orm";
import type { Money } from "@/lib/money";
import { SCANNED_STATUSES } from "@/lib/words";
import { findOpenCase, priorityOf, updateCase } from "./cases";
import type { Reader, Tx } from "./connection";
import { invoices, scans, subscriptions } from "./schema";

export type Debt = Money & { due: "unpaid" | "next" };

/** The account's unpaid invoices, and its next ones as last scanned. */
export async function listDebts(db: Reader, accountId: string): Promise<Debt[]> {
  const unpaid = await db
    .select({ amount: invoices.amountDue, currency: invoices.currency })
    .from(invoices)
    .where(and(eq(invoices.accountId, accountId), eq(invoices.state, "unpaid")));
  const next = await db
    .select({ amount: scans.amount, currency: scans.currency })
    .from(subscriptions)
    .innerJoin(scans, eq(scans.id, subscriptions.lastScanId))
    .where(
      and(
        eq(subscriptions.accountId, accountId),
        inArray(subscriptions.status, SCANNED_STATUSES),
        eq(scans.periodEnd, subscriptions.periodEnd),
        eq(scans.standsIn, false),
      ),
    );
  return [
    ...unpaid.map((money): Debt => ({ ...money, due: "unpaid" })),
    ...next.flatMap(({ amount, currency }): Debt[] =>
      amount && currency ? [{ amount, currency, due: "next" }] : [],
    ),
  ];
}

/** Brings the money at risk of the account's open case up to date. Stripe bills a Customer in one currency. */
export async function priceCase(tx: Tx, accountId: string): Promise<void> {
  const open = await findOpenCase(tx, accountId, "non_payment_abuse");
  if (!open) return;
  const debts = await listDebts(tx, accountId);
  const currency = debts[0]?.currency ?? null;
  const amount =
    debts
      .filter((debt) => debt.currency === currency)
      .reduce((sum, debt) => sum + debt.amount, 0) || null;
  await updateCase(tx, open.id, { amount, currency, priority: priorityOf(amount, open.severity) });
}
