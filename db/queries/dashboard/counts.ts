import {
  and,
  count,
  eq,
  isNotNull,
  isNull,
  min,
  sql,
  type SQL,
  type SQLWrapper,
} from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { isOpen } from "@/db/queries/cases/cases";
import { only } from "@/db/rows";
import { cases, scans } from "@/db/schema";
import type { Tally } from "@/lib/platform/tally";
import type { RiskLevel, ScanStatus } from "@/lib/risk/vocabulary";

export type ScanTally = Tally<{ status: ScanStatus; riskLevel: RiskLevel | null }>;

export function countScans(db: Reader, runId: string): Promise<ScanTally> {
  const { status, riskLevel } = scans;
  return db
    .select({ status, riskLevel, n: count() })
    .from(scans)
    .where(eq(scans.runId, runId))
    .groupBy(status, riskLevel);
}

/** How many open cases were opened in each stretch of time. A ring counts once, in the stretch of its oldest. */
export async function countOpenCases(
  db: Reader,
  stretches: { since: number; until: number }[],
): Promise<number[]> {
  const countsOf = (openedAt: SQLWrapper): Record<string, SQL<number>> =>
    Object.fromEntries(
      stretches.map(({ since, until }, index) => [
        index,
        count(sql`case when ${openedAt} >= ${since} and ${openedAt} < ${until} then 1 end`),
      ]),
    );
  const openRings = db
    .select({ openedAt: min(cases.createdAt).as("opened_at") })
    .from(cases)
    .where(and(isNotNull(cases.ringId), isOpen))
    .groupBy(cases.ringId)
    .as("open_rings");
  const isAlone = and(isNull(cases.ringId), isOpen);
  const alone = only(await db.select(countsOf(cases.createdAt)).from(cases).where(isAlone));
  const ofRings = only(await db.select(countsOf(openRings.openedAt)).from(openRings));
  return stretches.map((_, index) => (alone[index] ?? 0) + (ofRings[index] ?? 0));
}
