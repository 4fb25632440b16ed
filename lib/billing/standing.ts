/** Where an account stands, from our own records alone: Stripe's figures lag behind usage. */
import { getAccount, type Account } from "@/db/accounts";
import type { Reader } from "@/db/connection";
import { listInvoicesOf } from "@/db/invoices";
import { listPrepaidSince } from "@/db/prepayments";
import { listInForce, type Restriction } from "@/db/restrictions";
import { listSubscriptionsOf, type SubscriptionRow } from "@/db/subscriptions";
import { sumUsage } from "@/db/usage";
import { costOf } from "@/lib/money";
import { accessUnder, type Access, type Hold } from "@/lib/risk/access";
import type { Services } from "@/lib/services";
import { ENDED_STATUSES, isOneOf } from "@/lib/words";

export type PlanSubscription = SubscriptionRow & {
  meter: string;
  unitAmount: string;
  currency: string;
  periodStart: number;
  periodEnd: number;
};

export interface Standing {
  account: Account;
  /** The subscription to our plan, unless it has ended. */
  subscription: PlanSubscription | null;
  periodStart: number;
  /** Free units this calendar month. */
  freeUsed: number;
  /** Paid units this period, and what they cost. */
  paidUnits: number;
  cost: number;
  access: Access;
}

const isPlan = (row: SubscriptionRow): row is PlanSubscription =>
  [row.meter, row.unitAmount, row.currency, row.periodStart, row.periodEnd].every(
    (field) => field !== null,
  );

/** A cancellation takes effect at the period's end, whether or not Stripe has told us yet. */
export const hasEnded = (row: SubscriptionRow, now: number): boolean =>
  isOneOf(ENDED_STATUSES, row.status) ||
  (row.cancelAtPeriodEnd && (row.periodEnd ?? Infinity) <= now);

/** Likewise a renewal. */
const periodStartOf = ({ periodStart, periodEnd }: PlanSubscription, now: number): number =>
  periodEnd <= now ? periodEnd : periodStart;

const totalOf = (paid: { amount: number }[]): number =>
  paid.reduce((sum, { amount }) => sum + amount, 0);

/** Of another app's usage we know only what its invoices have taken from the credit. */
async function creditInvoicedSince(db: Reader, accountId: string, since: number): Promise<number> {
  const invoices = (await listInvoicesOf(db, accountId)).filter(
    ({ createdAt, state }) => createdAt > since && state !== "void",
  );
  return invoices.reduce((sum, { total, amountDue }) => sum + Math.max(total - amountDue, 0), 0);
}

export async function readStanding(
  { billingNow }: Services,
  db: Reader,
  accountId: string,
): Promise<Standing> {
  const now = billingNow();
  const plans = (await listSubscriptionsOf(db, accountId)).filter(isPlan);
  const subscription = plans.findLast((plan) => !hasEnded(plan, now)) ?? null;
  const periodStart = subscription ? periodStartOf(subscription, now) : now;
  const unitAmount = subscription?.unitAmount ?? "0";
  const paidSince = (since: number): Promise<number> => sumUsage(db, accountId, "paidUnits", since);
  // A subscription that was cut short counts until its period would have ended, or subscribing
  // again would reset a cap.
  const capsCountFrom = Math.min(
    periodStart,
    ...plans.filter(({ periodEnd }) => periodEnd > now).map((plan) => plan.periodStart),
  );

  async function weigh({ kind, source, amount, currency, createdAt }: Restriction): Promise<Hold> {
    const prepays = kind === "prepayment_required";
    const all = prepays ? await listPrepaidSince(db, accountId, 0) : [];
    const own = all.filter(({ paidAt }) => (paidAt ?? 0) >= createdAt);
    const since = Math.min(
      prepays ? periodStart : capsCountFrom,
      ...own.map(({ coversFrom }) => coversFrom),
    );
    return {
      kind,
      source,
      sum: amount !== null && currency !== null ? { amount, currency } : null,
      spent:
        prepays && plans.length === 0
          ? await creditInvoicedSince(db, accountId, since)
          : costOf(await paidSince(since), unitAmount),
      prepaid: totalOf(own),
      credit: totalOf(all.filter(({ coversFrom }) => coversFrom >= since)),
    };
  }

  const today = new Date(now);
  const paidUnits = await paidSince(periodStart);
  const holds = await Promise.all((await listInForce(db, accountId)).map(weigh));
  return {
    account: await getAccount(db, accountId),
    subscription,
    periodStart,
    freeUsed: await sumUsage(
      db,
      accountId,
      "freeUnits",
      Date.UTC(today.getUTCFullYear(), today.getUTCMonth()),
    ),
    paidUnits,
    cost: costOf(paidUnits, unitAmount),
    access: accessUnder(holds, subscription ? Number(unitAmount) : 1),
  };
}
