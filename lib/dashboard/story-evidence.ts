/** Which of a case's attempts and scans its story speaks of, and which are left for the tables below it. */
import type { AttemptRow, ScanRow } from "@/db/queries/dashboard/lists";
import { describeScan } from "@/lib/risk/scan-policy";
import { describeScoring } from "@/lib/risk/scoring";
import type { CaseDetail } from "./cases";

export type Evidenced = Pick<CaseDetail, "case" | "attempts" | "scans" | "debts">;

interface Sorted {
  /** The attempt, or the scan, whose rating the summary gives. */
  attempt?: AttemptRow;
  scan?: ScanRow;
  /** Another scan, if the next invoice stands as that one left it. */
  current?: ScanRow;
  otherAttempts: AttemptRow[];
  /** Whether each of the other attempts has the summary's rating too. */
  ratedAlike: boolean;
  otherScans: ScanRow[];
}

export const ratingOf = ({ riskLevel, amount, currency }: ScanRow): string | null =>
  riskLevel && amount && currency ? describeScan(riskLevel, { amount, currency }) : null;

function isInSummary(scan: ScanRow, summary: string): boolean {
  const rating = ratingOf(scan);
  return rating !== null && summary.includes(rating);
}

/** A restricted subscription is scanned daily, often with the same result. */
const isAlike = (a: ScanRow, b: ScanRow | undefined): boolean =>
  (["subscription", "riskLevel", "amount", "currency", "paymentMethod"] as const).every(
    (field) => a[field] === b?.[field],
  );

function findCurrent({ scans: [newest], debts }: Evidenced): ScanRow | undefined {
  const [next, ...more] = debts.filter(({ due }) => due === "next");
  if (!next || more.length > 0) return undefined;
  return newest?.amount === next.amount && newest.currency === next.currency ? newest : undefined;
}

export function sortEvidence(detail: Evidenced): Sorted {
  const { attempts, scans } = detail;
  const { summary } = detail.case;
  const rated = attempts.filter((row) => summary.includes(describeScoring(row)));
  // A late score makes a summary that is in no explanation.
  const attempt = rated.find(({ explanation }) => explanation.includes(summary)) ?? rated[0];
  const scan = scans.find((row) => isInSummary(row, summary));
  const newest = findCurrent(detail);
  const current = newest === scan ? undefined : newest;
  return {
    attempt,
    scan,
    current,
    otherAttempts: attempts.filter((row) => row !== attempt),
    ratedAlike: rated.length === attempts.length,
    otherScans: scans.filter((row) => !isAlike(row, scan) && !isAlike(row, current)),
  };
}

/** What came of an attempt. The story has already said what the policy made of it. */
export function describeResult({ decision, policyDecision, outcome }: AttemptRow): string {
  if (!decision) return "wrong password";
  if (decision === "block") return "kept out";
  if (decision === "challenge") {
    if (!outcome) return "has not passed the challenge yet";
    return outcome === "success" ? "passed the challenge" : "did not pass the challenge";
  }
  if (outcome === "failed") return "allowed, but did not get in";
  return policyDecision === decision ? "let in" : "let in, in monitor mode";
}
