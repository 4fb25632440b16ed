import { and, count, eq, gt, gte, inArray, isNotNull, notInArray, sum } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import type { InvoiceRow } from "@/db/queries/billing/invoices";
import { PRIORITY_OF_MONEY } from "@/db/queries/cases/cases";
import { cases, invoices, scans, subscriptions } from "@/db/schema";
import type { Money } from "@/lib/platform/money";
import type { Tally } from "@/lib/platform/tally";
import { SCANNED_STATUSES, type RiskLevel } from "@/lib/risk/vocabulary";

export type AtRisk = Tally<{
  riskLevel: RiskLevel | null;
  currency: string | null;
  amount: number;
}>;

/** Joins a subscription to the scan of its next invoice. A scan of an earlier period doesn't count. */
export const scansNextInvoice = and(
  eq(scans.id, subscriptions.lastScanId),
  inArray(subscriptions.status, SCANNED_STATUSES),
  eq(scans.periodEnd, subscriptions.periodEnd),
  eq(scans.standsIn, false),
);

/** The next invoices as last scanned, by level and currency. */
export function sumAtRisk(db: Reader): Promise<AtRisk> {
  const { riskLevel, currency } = scans;
  return db
    .select({ riskLevel, currency, amount: sum(scans.amount).mapWith(Number), n: count() })
    .from(subscriptions)
    .innerJoin(scans, scansNextInvoice)
    .where(isNotNull(riskLevel))
    .groupBy(riskLevel, currency)
    .orderBy(currency);
}

export type InvoiceTally = Tally<Pick<InvoiceRow, "riskLevel" | "state">>;

/** The invoices that followed a scan, by its level. One for nothing can't go unpaid, and is left out. */
export function countFollowingInvoices(db: Reader): Promise<InvoiceTally> {
  const { riskLevel, state } = invoices;
  return db
    .select({ riskLevel, state, n: count() })
    .from(invoices)
    .where(
      and(isNotNull(riskLevel), notInArray(state, ["void", "forgiven"]), gt(invoices.total, 0)),
    )
    .groupBy(riskLevel, state);
}

/** One sum for each currency. */
export async function sumOpenCases(db: Reader): Promise<Money[]> {
  const rows = await db
    .select({ currency: cases.currency, amount: sum(cases.amount).mapWith(Number) })
    .from(cases)
    .where(and(eq(cases.status, "open"), gte(cases.priority, PRIORITY_OF_MONEY)))
    .groupBy(cases.currency)
    .orderBy(cases.currency);
  return rows.flatMap(({ amount, currency }) => (currency ? { amount, currency } : []));
}
