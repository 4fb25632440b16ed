/** What a score calls for when it arrives after the decision. */
import { monitors, weighCredit } from "./attempt-policy";
import type { Circumstances } from "./circumstances";
import { allowingRule } from "./custom/decisions";
import type { Evidence } from "./facts";
import type { Policy } from "./policy";
import { describeRadar, levelOf, radarDecision, type Scoring } from "./scoring";
import { suspicionOf, type Suspicion } from "./suspicion";
import { SIGNAL_OF, type Decision } from "./vocabulary";

/** Why it withholds the credit: by the policy, and in fact. */
export function weighLateCredit(
  facts: Scoring & Circumstances & { evidence?: Evidence | null },
  policy: Policy,
): { proposed: string | null; enforced: string | null } {
  const isAllowed = allowingRule(facts.evidence?.findings) !== undefined;
  const proposed = isAllowed ? null : weighCredit({ ...facts, findings: [] }, policy);
  return { proposed, enforced: monitors(facts.type, policy) ? null : proposed };
}

/** The case, and the pause, that it calls for. Null if nothing. */
export function decideLate(
  facts: Scoring &
    Circumstances & { byApi: boolean; decision: Decision | null; evidence?: Evidence | null },
  policy: Policy,
): { pausesUsage: boolean; suspicion: Suspicion } | null {
  const decision = radarDecision(facts, policy);
  // As in time, an address that was only typed into our form excuses nothing without its code.
  const shown = facts.byApi || facts.type === "login" || facts.decision === "challenge";
  const allowed = facts.listed?.some(
    ({ list, kind }) => list === "allow" && (shown || kind === "ip" || kind === "device"),
  );
  const byRule = shown && allowingRule(facts.evidence?.findings);
  if (decision === "allow" || facts.pardoned || allowed || byRule) return null;
  return {
    pausesUsage: decision === "block" && !monitors(facts.type, policy),
    suspicion: suspicionOf({
      kind: SIGNAL_OF[facts.type],
      summary: `${describeRadar(facts, policy)}, but only after the decision was made.`,
      level: levelOf(facts, policy),
    }),
  };
}
