import { and, eq, gte, isNotNull, isNull, max, sql, sum, type SQL } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { only } from "@/db/rows";
import { usage } from "@/db/schema";
import { QUARTER } from "@/lib/platform/time";

/** Usage that goes to Stripe as one meter event. */
export interface Batch {
  id: string;
  units: number;
  lastUsedAt: number;
}

const unreported = (subscription: string): SQL | undefined =>
  and(eq(usage.subscription, subscription), isNull(usage.reportedAt));

export async function addUsage(tx: Tx, row: typeof usage.$inferInsert): Promise<void> {
  await tx.insert(usage).values(row);
}

export async function sumUsage(
  db: Reader,
  accountId: string,
  units: "freeUnits" | "paidUnits",
  since: number,
): Promise<number> {
  const recent = and(eq(usage.accountId, accountId), gte(usage.createdAt, since));
  return Number(
    only(
      await db
        .select({ n: sum(usage[units]) })
        .from(usage)
        .where(recent),
    ).n,
  );
}

/** What usage since a time has cost, and how many paid units have no cost stored with them. */
export async function sumCost(
  db: Reader,
  accountId: string,
  since: number,
): Promise<{ cost: number; unpriced: number }> {
  return only(
    await db
      .select({
        cost: sql`coalesce(sum(${usage.cost}), 0)`.mapWith(Number),
        unpriced:
          sql`coalesce(sum(case when ${usage.cost} is null then ${usage.paidUnits} end), 0)`.mapWith(
            Number,
          ),
      })
      .from(usage)
      .where(and(eq(usage.accountId, accountId), gte(usage.createdAt, since))),
  );
}

/** The units of one subscription that were used since one time, and have been sent to Stripe since another. */
export async function sumReported(
  db: Reader,
  { id, accountId }: { id: string; accountId: string },
  { usedSince, sentSince = 0 }: { usedSince: number; sentSince?: number },
): Promise<number> {
  const wanted = and(
    eq(usage.accountId, accountId),
    eq(usage.subscription, id),
    gte(usage.createdAt, usedSince),
    gte(usage.reportedAt, sentSince),
  );
  return Number(
    only(
      await db
        .select({ n: sum(usage.paidUnits) })
        .from(usage)
        .where(wanted),
    ).n,
  );
}

/** Closes a batch around the usage that is in none, and returns all batches that are still to be sent. */
export async function closeBatches(
  tx: Tx,
  subscription: string,
  newBatch: string,
): Promise<Batch[]> {
  await tx
    .update(usage)
    .set({ batch: newBatch })
    .where(and(unreported(subscription), isNull(usage.batch)));
  const rows = await tx
    .select({
      id: usage.batch,
      units: sum(usage.paidUnits).mapWith(Number),
      lastUsedAt: max(usage.createdAt).mapWith(Number),
    })
    .from(usage)
    .where(and(unreported(subscription), isNotNull(usage.batch)))
    .groupBy(usage.batch)
    .orderBy(usage.batch);
  return rows.flatMap(({ id, ...rest }) => (id ? { id, ...rest } : []));
}

/** Says whether the batch held a jump, to the one caller that marks it. */
export async function markReported(
  tx: Tx,
  subscription: string,
  batch: string,
  now: number,
): Promise<boolean> {
  const rows = await tx
    .update(usage)
    .set({ reportedAt: now })
    .where(and(unreported(subscription), eq(usage.batch, batch)))
    .returning({ jump: usage.jump });
  return rows.some(({ jump }) => jump);
}

/** By the quarter of an hour, since every zone's midnight begins one. */
export function sumUsageByQuarter(
  db: Reader,
  accountId: string,
  since: number,
): Promise<{ at: number; free: number; paid: number }[]> {
  const quarter = sql.raw(String(QUARTER));
  const at = sql`${usage.createdAt} / ${quarter} * ${quarter}`.mapWith(Number);
  return db
    .select({
      at,
      free: sum(usage.freeUnits).mapWith(Number),
      paid: sum(usage.paidUnits).mapWith(Number),
    })
    .from(usage)
    .where(and(eq(usage.accountId, accountId), gte(usage.createdAt, since)))
    .groupBy(at);
}
