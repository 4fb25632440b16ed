/** An attempt as steps, from nothing but what the gate has stored. */
import type { Reader } from "@/db/connection";
import { wasScoredLate, type Attempt } from "@/db/queries/attempts/attempts";
import { listStripeCalls, type StripeCall } from "@/db/queries/stripe/stripe-calls";
import { listJobsAbout } from "@/db/queries/system/jobs";
import { cutAround } from "@/lib/dashboard/story";
import { plural } from "@/lib/risk/phrases";
import { SIGNAL_OF } from "@/lib/risk/vocabulary";
import type { Step } from "@/lib/services/stage";
import { callStep } from "./call-steps";
import { EXCERPTS } from "./excerpts";

function radarSessionStep({ radarSession, radarSessionState }: Attempt): Step {
  return {
    key: "radar_session",
    by: "browser",
    title: "Create a Radar Session",
    text: radarSession
      ? `Stripe.js looked at the browser, and gave the form ${radarSession}.`
      : "Stripe.js gave none, so the form went without it.",
    word: radarSessionState === "sent" ? undefined : radarSessionState,
    stored: { radar_session: radarSession, state: radarSessionState },
    source: EXCERPTS.radarSession,
  };
}

function stepOfCall(attempt: Attempt, call: StripeCall): Step {
  const { type, score, riskLevel, outcome } = attempt;
  if (call.path.endsWith("/report"))
    return callStep(call.id, call, `Radar learns that this ended in ${type}_${outcome}.`);
  if (!call.path.endsWith("_evaluations"))
    return callStep(call.id, call, "Radar follows a person by their Customer.");
  const scored = `It scores ${SIGNAL_OF[type]} at ${score} of 100`;
  const text = wasScoredLate(attempt) ? `${scored}, after the decision.` : `${scored}.`;
  return callStep(call.id, call, riskLevel ? text : "It gave no score.", riskLevel ?? "unscored");
}

export function findingsStep({ evidence }: Attempt): Step {
  const findings = evidence?.findings ?? [];
  return {
    key: "findings",
    by: "gatehouse",
    title: "Run our own rules",
    text: findings.length > 0 ? `${plural(findings.length, "finding")}.` : "They found nothing.",
    findings,
    stored: evidence ?? undefined,
    source: EXCERPTS.rules,
  };
}

/** The explanation, for a reader who has just seen Radar's answer and the findings. */
function reasoningOf({ explanation, evidence }: Attempt): string {
  const { beforeFindings, afterFindings } = cutAround(explanation, evidence?.findings ?? []);
  return `${beforeFindings} ${afterFindings}`
    .replace(/Radar rated this [^,]+, a level that the policy/, "At Radar’s level, the policy")
    .replace(/That is a \S+ that the policy/, "On our findings, the policy")
    .trim();
}

export function decisionStep(attempt: Attempt): Step {
  const { id, email, decision, explanation, freeCredit, policyVersion, caseId } = attempt;
  return {
    key: "decision",
    by: "gatehouse",
    title: "Decide",
    text: reasoningOf(attempt),
    word: decision ?? "failed",
    stored: {
      id,
      email,
      decision,
      explanation,
      free_credit: freeCredit,
      policy_version: policyVersion,
      case: caseId,
    },
    source: EXCERPTS.decision,
  };
}

async function awaitedStep(db: Reader, attempt: Attempt): Promise<Step[]> {
  const waiting = (title: string, text: string): Step[] => [
    { key: `awaited ${title}`, by: "stripe", title, text, waiting: true },
  ];
  const jobs = (await listJobsAbout(db, attempt.id)).filter(({ state }) => state === "pending");
  if (!attempt.evaluation && jobs.length > 0)
    return waiting("Ask Radar later", "A job keeps trying, and the visitor doesn’t wait for it.");
  if (!attempt.outcome) return waiting("Report the outcome", "That depends on the emailed code.");
  return attempt.evaluation && attempt.reportedAt === null
    ? waiting("Report the outcome", "A job sends it, after the visitor has their answer.")
    : [];
}

export async function attemptSteps(db: Reader, attempt: Attempt): Promise<Step[]> {
  const calls = await listStripeCalls(db, attempt.id);
  const before = calls.filter(({ createdAt }) => createdAt < attempt.createdAt);
  // A job's failed tries would only repeat the one that the visitor met.
  const after = calls.filter((call) => !before.includes(call) && !call.fault);
  return [
    radarSessionStep(attempt),
    ...before.map((call) => stepOfCall(attempt, call)),
    ...(attempt.decision ? [findingsStep(attempt)] : []),
    decisionStep(attempt),
    ...after.map((call) => stepOfCall(attempt, call)),
    ...(await awaitedStep(db, attempt)),
  ];
}
