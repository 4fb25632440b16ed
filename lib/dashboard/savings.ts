/** What Gatehouse saved in a period. docs/overview.md says how each part is counted, and why. */
import { mergeListings, type Listing } from "@/db/paging";
import { listAccounts, listScans, type Filter, type Owner } from "@/db/queries/dashboard/lists";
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

export interface SavingRow extends Owner {
  id: string;
  createdAt: number;
  accountId: string;
  part: "credit_withheld" | "usage_stopped" | "prepaid";
  /** Null for a credit, until an admin has said what one is worth. */
  amount: number | null;
  currency: string | null;
}

/** The rows of all three parts, which add up to the totals. */
export async function getSavingRows(
  context: OperatorContext,
  { days, currency, ...position }: Filter<{ days: string; currency: string }>,
): Promise<Listing<SavingRow>> {
  const { read } = context.db;
  const filter = { ...position, currency, since: sinceOf(context, days) };
  const worth = (await readCreditWorth(read)) ?? { amount: null, currency: null };
  const [credits, scans, prepayments] = await Promise.all([
    !currency || currency === worth.currency
      ? listAccounts(read, { ...filter, only: "withheld_in_a_ring" })
      : { rows: [], newer: null, older: null },
    listScans(read, { ...filter, only: "usage_stopped" }),
    listPrepayments(read, filter),
  ]);
  const savingsOf = <Row>(
    listing: Listing<Row>,
    of: (row: Row) => SavingRow,
  ): Listing<SavingRow> => ({
    ...listing,
    rows: listing.rows.map(of),
  });
  return mergeListings(
    [
      savingsOf(credits, (row) => ({
        ...row,
        ...worth,
        accountId: row.id,
        part: "credit_withheld",
      })),
      savingsOf(scans, (row) => ({ ...row, part: "usage_stopped" })),
      savingsOf(prepayments, (row) => ({
        ...row,
        amount: row.amount - row.takenBack,
        part: "prepaid",
      })),
    ],
    position,
  );
}
