/** What Gatehouse saved in a period. docs/overview.md says how each part is counted, and why. */
import type { Listing } from "@/db/paging";
import {
  listPrepayments,
  type PrepaymentFilter,
  type PrepaymentRow,
} from "@/db/queries/dashboard/prepayments";
import {
  countWithheldInRings,
  sumPrepaidSince,
  sumStoppedUsage,
} from "@/db/queries/dashboard/savings";
import type { OperatorContext } from "@/lib/auth/sessions";
import { roughWorth, type Money } from "@/lib/platform/money";
import type { Tally } from "@/lib/platform/tally";
import { readCreditWorth } from "@/lib/review/credit-worth";
import { sinceOf } from "./period";

export interface Savings {
  /** Accounts in rings that have no free credit. */
  withheld: number;
  /** What one free credit is worth, once an admin has said. */
  worth: Money | null;
  /** These four have one sum for each currency. */
  credit: Tally<Money>;
  stopped: Tally<Money>;
  prepaid: Tally<Money>;
  totals: Money[];
}

/** The largest first. Currencies are never converted into each other. */
function addUp(sums: Money[]): Money[] {
  const totals = new Map<string, number>();
  for (const { amount, currency } of sums)
    totals.set(currency, (totals.get(currency) ?? 0) + amount);
  return [...totals]
    .map(([currency, amount]) => ({ amount, currency }))
    .sort((a, b) => (roughWorth(b) ?? 0) - (roughWorth(a) ?? 0));
}

export async function getSavings({ db }: OperatorContext, since: number): Promise<Savings> {
  const [withheld, worth, stopped, prepaid] = await Promise.all([
    countWithheldInRings(db.read, since),
    readCreditWorth(db.read),
    sumStoppedUsage(db.read, since),
    sumPrepaidSince(db.read, since),
  ]);
  const credit =
    worth && withheld > 0 ? [{ ...worth, amount: worth.amount * withheld, n: withheld }] : [];
  const totals = addUp([...credit, ...stopped, ...prepaid]);
  return { withheld, worth, credit, stopped, prepaid, totals };
}

export function getPrepayments(
  context: OperatorContext,
  { days, ...filter }: PrepaymentFilter & { days?: string | null },
): Promise<Listing<PrepaymentRow>> {
  return listPrepayments(context.db.read, { ...filter, since: sinceOf(context, days) });
}
