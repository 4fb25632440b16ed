import { and, eq, inArray } from "drizzle-orm";
import type { Reader, Tx } from "./connection";
import { first } from "./rows";
import { scans } from "./schema";

export type Scan = typeof scans.$inferSelect;

export async function addScan(tx: Tx, scan: typeof scans.$inferInsert): Promise<void> {
  await tx.insert(scans).values(scan);
}

export async function findScan(db: Reader, id: string): Promise<Scan | null> {
  return first(await db.select().from(scans).where(eq(scans.id, id)));
}

/** Which of these subscriptions the run has looked at already. */
export async function scannedInRun(
  db: Reader,
  runId: string,
  subscriptions: string[],
): Promise<Set<string>> {
  const rows = await db
    .select({ subscription: scans.subscription })
    .from(scans)
    .where(and(eq(scans.runId, runId), inArray(scans.subscription, subscriptions)));
  return new Set(rows.map(({ subscription }) => subscription));
}
