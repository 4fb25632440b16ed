/** What one scan calls for, taken by itself: with no regard to the mode, or to a restriction in force. */
import { formatMoney, type Money } from "@/lib/platform/money";
import type { Finding } from "./facts";
import { describeFindings, findingsDecision } from "./findings";
import type { Policy } from "./policy";
import { describeScan, isRisky, restrictionAmount, restrictionFor } from "./scan-policy";
import type { RiskLevel, ScanOutcome } from "./vocabulary";

interface Scanned {
  riskLevel: RiskLevel | null;
  due: Money | null;
  lastPaid: Money | null;
  metered: boolean | null;
  findings: Finding[];
}

export interface ScanRuling {
  outcome: ScanOutcome;
  /** The cap, or the sum to prepay. */
  amount: number | null;
  explanation: string;
}

export function weighScan(scan: Scanned, policy: Policy): ScanRuling {
  const { riskLevel: level, due, lastPaid, metered, findings } = scan;
  const found = findingsDecision(findings, policy) === "allow" ? "" : describeFindings(findings);
  if (!due || !isRisky(level))
    return found
      ? { outcome: "review", amount: null, explanation: found }
      : { outcome: "allow", amount: null, explanation: "Nothing calls for a case." };

  const terms = restrictionFor(level, policy);
  const outcome = metered && terms.restriction !== "none" ? terms.restriction : "review";
  const amount = outcome === "review" ? null : restrictionAmount(terms, due, lastPaid);
  const sum =
    amount !== null &&
    `The ${outcome === "limited" ? "cap" : "sum to prepay"} is ${formatMoney({ ...due, amount })}.`;
  const explanation = [sum, describeScan(level, due), found].filter(Boolean).join(" ");
  return { outcome, amount, explanation };
}
