/** Whether Radar's level means anything here: what is at stake at each, and what became of its invoices. */
import type { OperatorContext } from "@/lib/auth/sessions";
import type { Money } from "@/lib/platform/money";
import type { RiskLevel } from "@/lib/risk/vocabulary";
import { total } from "../platform/tally";
import { getBillingTotals } from "./billing-totals";

export interface LevelRecord {
  id: RiskLevel;
  subscriptions: number;
  /** One sum for each currency. They are never added up. */
  atRisk: Money[];
  invoices: Record<"paid" | "unpaid" | "open", number>;
}

const SHOWN_ORDER: RiskLevel[] = [
  "highest",
  "elevated",
  "normal",
  "low",
  "not_assessed",
  "unknown",
];

/** Levels that have never come up are left out. */
export async function getLevelRecords(context: OperatorContext): Promise<LevelRecord[]> {
  const { atRisk, invoices } = await getBillingTotals(context);
  return SHOWN_ORDER.flatMap((level) => {
    const due = atRisk.filter(({ riskLevel }) => riskLevel === level);
    const followed = invoices.filter(({ riskLevel }) => riskLevel === level);
    if (due.length + followed.length === 0) return [];
    const counted = (state: string): number => total(followed, (row) => row.state === state);
    return {
      id: level,
      subscriptions: total(due),
      atRisk: due.flatMap(({ amount, currency }) => (currency ? { amount, currency } : [])),
      invoices: { paid: counted("paid"), unpaid: counted("unpaid"), open: counted("open") },
    };
  });
}
