/** Turns what is known about a sign-up or a login into a decision, with its reasons in words. */
import type {
  AttemptType,
  Decision,
  OnPass,
  RadarSessionState,
  ScoredLevel,
  UnscoredReason,
} from "@/lib/words";
import { UNSCORED_CAUSES } from "./unscored";

export interface Scoring {
  type: AttemptType;
  score: number | null;
  riskLevel: ScoredLevel | null;
  unscoredReason: UnscoredReason | null;
}

export interface AttemptFacts extends Scoring {
  radarSessionState: RadarSessionState;
  /** Whether this device has been let in to this account before. */
  knownDevice: boolean;
  banned: boolean;
}

export interface Ruling {
  decision: Decision;
  opensCase: boolean;
  /** What follows once the challenge's code is entered. */
  onPass: OnPass | null;
  explanation: string;
}

const BY_LEVEL: Record<AttemptType, Record<ScoredLevel, Decision>> = {
  registration: { low: "allow", normal: "allow", elevated: "challenge", highest: "block" },
  login: { low: "allow", normal: "allow", elevated: "challenge", highest: "challenge" },
};

const NOUN: Record<AttemptType, string> = { registration: "sign-up", login: "login" };
const ABUSE: Record<AttemptType, string> = {
  registration: "multi-accounting",
  login: "account sharing",
};
const TREATMENT: Record<Decision, string> = {
  allow: "allows",
  challenge: "challenges",
  block: "blocks",
};

/** What Radar's level alone calls for. No answer never keeps anyone out. */
export function radarDecision({ type, riskLevel }: Pick<Scoring, "type" | "riskLevel">): Decision {
  return riskLevel ? BY_LEVEL[type][riskLevel] : "allow";
}

function describeScoring({ type, score, riskLevel, unscoredReason }: Scoring): string {
  if (!riskLevel) return UNSCORED_CAUSES[unscoredReason ?? "no_signal"];
  const figure = score === null ? "" : ` (score ${score})`;
  return `Radar rated this ${NOUN[type]} ${riskLevel} for ${ABUSE[type]}${figure}`;
}

function describeMissingSession({ type, radarSessionState, knownDevice }: AttemptFacts): string {
  const fact = `The Radar Session was ${radarSessionState}`;
  if (type === "registration") return `${fact}, which calls for a code and limits the account.`;
  return knownDevice
    ? `${fact}, but this device has been let in before.`
    : `${fact} on a new device, which calls for a code.`;
}

export function decide(facts: AttemptFacts): Ruling {
  const { type, riskLevel } = facts;
  if (facts.banned) {
    return {
      decision: "block",
      opensCase: false,
      onPass: null,
      explanation: `The account is banned. ${describeScoring(facts)}.`,
    };
  }
  const byRadar = radarDecision(facts);
  // Leaving the session out is no free pass, even in an outage; yet an ad blocker is no abuse.
  const sessionless = facts.radarSessionState !== "sent";
  const needsCode = sessionless && (type === "registration" || !facts.knownDevice);
  const endsOthers = type === "login" && riskLevel === "highest";
  const explanation = [
    riskLevel
      ? `${describeScoring(facts)}, a level that the policy ${TREATMENT[byRadar]}.`
      : `${describeScoring(facts)}, and the lack of a score keeps nobody out.`,
    endsOthers && "Passing the code ends the account’s other sessions.",
    sessionless && byRadar !== "block" && describeMissingSession(facts),
  ];
  return {
    decision: byRadar === "allow" && needsCode ? "challenge" : byRadar,
    opensCase: byRadar !== "allow",
    onPass: endsOthers
      ? "end_other_sessions"
      : sessionless && type === "registration"
        ? "limit"
        : null,
    explanation: explanation.filter(Boolean).join(" "),
  };
}

/** What a score calls for when it arrives after the decision. Null if nothing. */
export function decideLate(scoring: Scoring): { pausesUsage: boolean; summary: string } | null {
  const decision = radarDecision(scoring);
  if (decision === "allow") return null;
  return {
    pausesUsage: decision === "block",
    summary: `${describeScoring(scoring)}, a level that the policy ${TREATMENT[decision]}, but only after the decision was made.`,
  };
}
