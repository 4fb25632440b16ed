/** What the tallies count. Each measure is the number of rows that one filter of a list finds. */
import type { attempts, cases, scans } from "@/db/schema";
import type { Evidence } from "@/lib/risk/facts";
import { significant } from "@/lib/risk/findings";
import { levelReason } from "@/lib/risk/reasons";
import { isOneOf, SCORED_LEVELS, SIGNAL_OF } from "@/lib/risk/vocabulary";

/** The width of a histogram's step. The bands' edges are multiples of it. */
export const SCORE_STEP = 5;

const named = (...measures: unknown[]): string[] =>
  measures.filter((measure) => typeof measure === "string");

export const firedIn = (list: "attempts" | "scans", evidence?: Evidence | null): string[] =>
  evidence?.findings.map(({ rule }) => `fired ${rule} ${list}`) ?? [];

export function measuresOfAttempt(attempt: typeof attempts.$inferInsert): string[] {
  const { type, decision, score, riskLevel, outcome, freeCredit, evidence } = attempt;
  return named(
    decision && `decision ${decision}`,
    decision && !riskLevel && "unscored",
    decision === "challenge" && outcome && `challenge ${outcome}`,
    type === "registration" && freeCredit === "withheld" && "credit withheld",
    typeof score === "number" &&
      `score ${type} ${Math.floor(Math.min(score, 99) / SCORE_STEP) * SCORE_STEP}`,
    riskLevel && `fired ${levelReason(SIGNAL_OF[type], riskLevel)} attempts`,
    ...firedIn("attempts", evidence),
  );
}

/** An unchanged scan only repeats the level of the one before it. */
export function measuresOfScan(scan: typeof scans.$inferInsert): string[] {
  const { status, riskLevel, evidence } = scan;
  return named(
    status === "evaluated" &&
      isOneOf(SCORED_LEVELS, riskLevel) &&
      `fired ${levelReason("non_payment_abuse", riskLevel)} scans`,
    ...firedIn("scans", evidence),
  );
}

type Judged = Pick<typeof cases.$inferSelect, "kind" | "verdict" | "findings" | "riskLevel">;

export const verdictsOnRules = ({ findings, verdict }: Judged): string[] =>
  significant(findings).map(({ rule }) => `verdict ${rule} ${verdict}`);

/** A verdict counts once, and once more for each rule and level that its case rests on. */
export function measuresOfVerdict(judged: Judged): string[] {
  const { kind, riskLevel, verdict } = judged;
  return named(
    `resolved ${verdict}`,
    riskLevel && `verdict ${levelReason(kind, riskLevel)} ${verdict}`,
    ...verdictsOnRules(judged),
  );
}
