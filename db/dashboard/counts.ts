import { count, eq, gte } from "drizzle-orm";
import type {
  AttemptType,
  Decision,
  RiskLevel,
  ScanStatus,
  ScoredLevel,
  Signal,
} from "@/lib/words";
import type { Reader } from "../connection";
import { attempts, cases, scans } from "../schema";

export type Tally<Group> = (Group & { n: number })[];

export type AttemptTally = Tally<{
  type: AttemptType;
  decision: Decision | null;
  riskLevel: ScoredLevel | null;
}>;

export function countAttempts(db: Reader, since: number): Promise<AttemptTally> {
  const { type, decision, riskLevel } = attempts;
  return db
    .select({ type, decision, riskLevel, n: count() })
    .from(attempts)
    .where(gte(attempts.createdAt, since))
    .groupBy(type, decision, riskLevel);
}

export type ScanTally = Tally<{ status: ScanStatus; riskLevel: RiskLevel | null }>;

export function countScans(db: Reader, runId: string): Promise<ScanTally> {
  const { status, riskLevel } = scans;
  return db
    .select({ status, riskLevel, n: count() })
    .from(scans)
    .where(eq(scans.runId, runId))
    .groupBy(status, riskLevel);
}

export function countOpenCases(db: Reader): Promise<Tally<{ kind: Signal }>> {
  return db
    .select({ kind: cases.kind, n: count() })
    .from(cases)
    .where(eq(cases.status, "open"))
    .groupBy(cases.kind);
}
