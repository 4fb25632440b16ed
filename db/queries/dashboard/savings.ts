/** What Gatehouse saved. Each sum and the list of its rows share one condition. */
import { and, count, eq, gte, inArray, isNull, notExists, sql, sum, type SQL } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { only } from "@/db/rows";
import { accounts, prepayments, restrictions, scans } from "@/db/schema";
import type { Money } from "@/lib/platform/money";
import type { Tally } from "@/lib/platform/tally";

/** Not bound, so that both stores see that the partial index fits. */
export const isWithheldInRing = sql`${accounts.ringId} is not null and ${accounts.credit} = 'withheld'`;

export async function countWithheldInRings(db: Reader, since: number): Promise<number> {
  const wanted = and(isWithheldInRing, gte(accounts.createdAt, since));
  return only(await db.select({ n: count() }).from(accounts).where(wanted)).n;
}

/** Scans whose restriction is in force. One that has been prepaid stopped nothing, and counts as prepaid. */
export function stoppedUsage(db: Reader): SQL | undefined {
  const prepaid = db
    .select({ id: prepayments.id })
    .from(prepayments)
    .where(
      and(
        eq(prepayments.accountId, restrictions.accountId),
        gte(prepayments.paidAt, restrictions.createdAt),
      ),
    );
  const restricting = db
    .select({ id: restrictions.scanId })
    .from(restrictions)
    .where(and(eq(restrictions.source, "scan"), isNull(restrictions.liftedAt), notExists(prepaid)));
  return and(inArray(scans.id, restricting), eq(scans.standsIn, false));
}

export async function sumStoppedUsage(db: Reader, since: number): Promise<Tally<Money>> {
  const rows = await db
    .select({ currency: scans.currency, amount: sum(scans.amount).mapWith(Number), n: count() })
    .from(scans)
    // The plus keeps the search from starting at the period's scans, which are far more.
    .where(and(stoppedUsage(db), sql`+${scans.createdAt} >= ${since}`))
    .groupBy(scans.currency)
    .orderBy(scans.currency);
  return rows.flatMap(({ currency, ...row }) => (currency ? { ...row, currency } : []));
}

export function sumPrepaidSince(db: Reader, since: number): Promise<Tally<Money>> {
  return db
    .select({
      currency: prepayments.currency,
      amount: sum(sql`${prepayments.amount} - ${prepayments.takenBack}`).mapWith(Number),
      n: count(),
    })
    .from(prepayments)
    .where(gte(prepayments.paidAt, since))
    .groupBy(prepayments.currency)
    .orderBy(prepayments.currency);
}
