import { and, desc, eq, inArray, isNotNull, lt, lte, or } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { finder, inserter } from "@/db/prepared";
import { tallyScan } from "@/db/queries/attempts/tallies";
import { findLastPaid } from "@/db/queries/billing/invoices";
import { first } from "@/db/rows";
import { runs, scans } from "@/db/schema";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import type { Run } from "./runs";

export type Scan = typeof scans.$inferSelect;

const insertScan = inserter(scans);
const findById = finder(scans, scans.id);

export async function addScan(tx: Tx, scan: typeof scans.$inferInsert): Promise<void> {
  await allInTransaction([insertScan(tx, scan), tallyScan(tx, scan)]);
}

export async function findScan(db: Reader, id: string | null | undefined): Promise<Scan | null> {
  return id ? findById(db, id) : null;
}

/** The subscription's last scan with a level, as of a time. */
export async function findLastRating(
  db: Reader,
  subscription: string,
  asOf: number,
): Promise<Scan | null> {
  return first(
    await db
      .select()
      .from(scans)
      .where(
        and(
          eq(scans.subscription, subscription),
          lte(scans.createdAt, asOf),
          isNotNull(scans.riskLevel),
        ),
      )
      .orderBy(desc(scans.createdAt), desc(scans.id))
      .limit(1),
  );
}

/** Which of these subscriptions the run, or the runs that it continues, have looked at already. */
export async function scannedInPass(
  db: Reader,
  run: Pick<Run, "id" | "continues">,
  subscriptions: string[],
): Promise<Set<string>> {
  const began = run.continues ?? run.id;
  const pass = db
    .select({ id: runs.id })
    .from(runs)
    .where(or(eq(runs.id, began), eq(runs.continues, began)));
  const rows = await db
    .select({ subscription: scans.subscription })
    .from(scans)
    .where(and(inArray(scans.runId, pass), inArray(scans.subscription, subscriptions)));
  return new Set(rows.map(({ subscription }) => subscription));
}

/** The last paid invoice, or the most that the subscription's last scans of earlier periods found. */
export async function findUsualBill(
  db: Reader,
  scan: Pick<Scan, "accountId" | "subscription" | "periodEnd" | "currency">,
  before = Number.MAX_SAFE_INTEGER,
): Promise<number | null> {
  const { accountId, subscription, periodEnd, currency } = scan;
  const paid = await findLastPaid(db, accountId, before);
  const recent = await db
    .select({ periodEnd: scans.periodEnd, amount: scans.amount, currency: scans.currency })
    .from(scans)
    .where(and(eq(scans.subscription, subscription), lt(scans.createdAt, before)))
    .orderBy(desc(scans.createdAt), desc(scans.id))
    .limit(120);
  const earlier = recent.filter(
    (row) => row.currency === currency && (row.periodEnd ?? Infinity) < (periodEnd ?? 0),
  );
  const amounts = earlier.map(({ amount }) => amount ?? 0);
  return Math.max(0, ...amounts, paid?.currency === currency ? paid.total : 0) || null;
}
