/** Our rows, as the API and its webhooks give them. */
import type { Account } from "@/db/queries/accounts/accounts";
import type { Attempt } from "@/db/queries/attempts/attempts";
import type { CaseRow } from "@/db/queries/dashboard/queue";
import type { RingRow } from "@/db/queries/dashboard/rings";
import type { Scan } from "@/db/queries/scans/scans";
import type { Finding } from "@/lib/risk/facts";
import { SIGNAL_OF } from "@/lib/risk/vocabulary";
import type * as Api from "@/packages/client/types";

const iso = (time: number): string => new Date(time).toISOString();

export const presentFindings = (findings: Finding[]): Api.Attempt["findings"] =>
  findings.map(({ rule, strength, summary }) => ({ rule, strength, summary }));

export function presentAttempt(
  attempt: Attempt,
  { customer, externalId }: Pick<Account, "customer" | "externalId">,
): Api.Attempt {
  const { id, type, email, evaluation, score, riskLevel, outcome } = attempt;
  // A wrong password at our own form had no decision, and was kept out.
  const decision = attempt.decision ?? "block";
  return {
    id,
    type,
    email,
    external_id: externalId,
    customer,
    decision,
    policy_decision: attempt.policyDecision ?? decision,
    free_credit: attempt.freeCredit,
    end_other_sessions: attempt.onPass === "end_other_sessions",
    evaluation:
      evaluation && riskLevel
        ? { id: evaluation, signal: SIGNAL_OF[type], score, risk_level: riskLevel }
        : null,
    unscored_reason: attempt.unscoredReason,
    findings: presentFindings(attempt.evidence?.findings ?? []),
    warnings: attempt.warnings ?? [],
    outcome,
    reported: attempt.reportedAt !== null,
    created_at: iso(attempt.createdAt),
  };
}

export function presentScan(scan: Scan): Api.Scan {
  const { id, subscription, customer, status, reason, amount, currency, evaluation } = scan;
  return {
    id,
    subscription,
    customer,
    status,
    reason,
    amount,
    currency,
    payment_method: scan.paymentMethod,
    evaluation,
    risk_level: scan.riskLevel,
    created_at: iso(scan.createdAt),
  };
}

export function presentCase(row: CaseRow): Api.Case {
  const { id, kind, status, summary, verdict, note, resolvedAt } = row;
  return {
    id,
    kind,
    status,
    email: row.accountEmail,
    customer: row.accountCustomer,
    external_id: row.externalId,
    risk_level: row.riskLevel,
    summary,
    ring: row.ringId,
    verdict,
    note,
    created_at: iso(row.createdAt),
    resolved_at: resolvedAt === null ? null : iso(resolvedAt),
  };
}

export function presentRing(row: RingRow): Api.Ring {
  const { id, size, ties, openCases, verdict, resolvedAt } = row;
  return {
    id,
    status: openCases > 0 ? "open" : "resolved",
    size,
    open_cases: openCases,
    ties: ties.map(({ kind, label }) => ({ kind, label })),
    verdict,
    created_at: iso(row.createdAt),
    resolved_at: resolvedAt === null ? null : iso(resolvedAt),
  };
}
