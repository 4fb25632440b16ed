import { and, eq, gte, isNull, sum } from "drizzle-orm";
import type { Reader, Tx } from "./connection";
import { only } from "./rows";
import { usage } from "./schema";

export type Usage = typeof usage.$inferSelect;

export async function addUsage(tx: Tx, row: typeof usage.$inferInsert): Promise<void> {
  await tx.insert(usage).values(row);
}

export async function getUsage(db: Reader, id: string): Promise<Usage> {
  return only(await db.select().from(usage).where(eq(usage.id, id)));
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

export async function listUnreportedUsage(db: Reader, subscription: string): Promise<Usage[]> {
  return db
    .select()
    .from(usage)
    .where(and(eq(usage.subscription, subscription), isNull(usage.reportedAt)));
}

/** Says whether this call was the one to mark it. */
export async function markReported(tx: Tx, id: string, now: number): Promise<boolean> {
  const unreported = and(eq(usage.id, id), isNull(usage.reportedAt));
  return (
    (await tx.update(usage).set({ reportedAt: now }).where(unreported).returning({ id: usage.id }))
      .length > 0
  );
}
