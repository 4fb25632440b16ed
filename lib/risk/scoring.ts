/** What Radar's score of an attempt calls for under a policy, and how that is put in words. */
import { bandOf } from "./bands";
import type { Policy } from "./policy";
import { UNSCORED_CAUSES } from "./unscored";
import {
  SIGNAL_OF,
  type AttemptType,
  type Decision,
  type ScoredLevel,
  type UnscoredReason,
} from "./vocabulary";

export interface Scoring {
  type: AttemptType;
  score: number | null;
  riskLevel: ScoredLevel | null;
  unscoredReason: UnscoredReason | null;
}

export const NOUN: Record<AttemptType, string> = { registration: "sign-up", login: "login" };
const ABUSE: Record<AttemptType, string> = {
  registration: "multi-accounting",
  login: "account sharing",
};
export const TREATMENT: Record<Decision, string> = {
  allow: "allows",
  review: "sends to review",
  challenge: "challenges",
  block: "blocks",
};

/** Radar's level, or the one that the policy's thresholds make of its score. Unscored stays unscored. */
export function levelOf({ type, score, riskLevel }: Scoring, policy: Policy): ScoredLevel | null {
  const { elevated, highest } = policy[SIGNAL_OF[type]].thresholds;
  if (!riskLevel || score === null || elevated === null || highest === null) return riskLevel;
  return bandOf(score, { elevated, highest });
}

/** What Radar alone calls for. No answer never keeps anyone out. */
export function radarDecision(scoring: Scoring, policy: Policy): Decision {
  const level = levelOf(scoring, policy);
  return level ? policy[SIGNAL_OF[scoring.type]].decisions[level] : "allow";
}

export function describeScoring({ type, score, riskLevel, unscoredReason }: Scoring): string {
  if (!riskLevel) return UNSCORED_CAUSES[unscoredReason ?? "no_signal"];
  const figure = score === null ? "" : ` (score ${score})`;
  return `Radar rated this ${NOUN[type]} ${riskLevel} for ${ABUSE[type]}${figure}`;
}

export function describeRadar(scoring: Scoring, policy: Policy): string {
  const level = levelOf(scoring, policy);
  if (!level) return `${describeScoring(scoring)}, and the lack of a score keeps nobody out`;
  const moved = level === scoring.riskLevel ? "" : `, which the policy’s thresholds make ${level}`;
  return `${describeScoring(scoring)}${moved}, a level that the policy ${TREATMENT[radarDecision(scoring, policy)]}`;
}
