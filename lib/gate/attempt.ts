/** The one path for an attempt: ask Radar, apply the policy, and commit all that follows from it. */
import { getAccount, type Account } from "@/db/accounts";
import { addAttempt, hasSucceededOn, type Attempt } from "@/db/attempts";
import type { Tx } from "@/db/connection";
import { addJob } from "@/db/jobs";
import { addStripeCalls, type Exchange } from "@/db/stripe-calls";
import type { Login } from "@/lib/auth/check-login";
import { openCase } from "@/lib/events/cases";
import { newId } from "@/lib/ids";
import { decide } from "@/lib/risk/attempt-policy";
import type { Services } from "@/lib/services";
import { SIGNAL_OF, type AttemptType } from "@/lib/words";
import { askRadar, readRadarSession, type Question, type RadarAnswer } from "./ask-radar";

/** What the sign-up and login forms send. */
export interface Submission extends Login {
  radarSession: string;
}

/** Where an attempt came from. Another app may not say. */
export type Client = Pick<Attempt, "deviceId" | "ip" | "userAgent">;

export interface Assessment {
  facts: Question & RadarAnswer["columns"] & Client & { accountId: string; byApi?: boolean };
  trail: Exchange[];
}

/** The share of RADAR_DEADLINE_MS that Stripe gets. The rest is for letting the visitor in. */
const STRIPE_SHARE = 0.95;

/** Does all of an attempt's waiting, so that no transaction has to. */
export async function assess(
  services: Services,
  type: AttemptType,
  account: Account,
  { id = newId("att"), email, radarSession }: { id?: string; email: string; radarSession: string },
  client: Client,
): Promise<Assessment> {
  const question = { id, type, email: email.trim(), ...client, ...readRadarSession(radarSession) };
  const trail: Exchange[] = [];
  const deadline = performance.now() + services.config.radarDeadlineMs * STRIPE_SHARE;
  const { columns } = await askRadar(services, account, question, { deadline, trail });
  return { facts: { ...question, ...columns, accountId: account.id }, trail };
}

/**
 * Decides, and stores the attempt with its case and with a job to score it if Stripe has not. The
 * decision is made here so that a ban which landed while we waited for Stripe counts.
 */
export async function recordAttempt(
  services: Services,
  tx: Tx,
  { facts, trail }: Assessment,
): Promise<Attempt> {
  const now = services.now();
  const { accountId, type, riskLevel, deviceId, unscoredReason } = facts;
  const banned = (await getAccount(tx, accountId)).bannedAt !== null;
  const knownDevice = deviceId !== null && (await hasSucceededOn(tx, accountId, deviceId));
  const { opensCase, ...ruling } = decide({ ...facts, knownDevice, banned });
  const evidence = { accountId, kind: SIGNAL_OF[type], riskLevel, summary: ruling.explanation };
  const caseId = opensCase ? await openCase(services, tx, evidence) : null;
  const attempt = await addAttempt(tx, { ...facts, ...ruling, caseId, createdAt: now });
  await addStripeCalls(tx, attempt.id, trail);
  if (!attempt.evaluation || unscoredReason === "pending")
    await addJob(tx, "evaluate_late", attempt.id, now);

  services.metrics.decisions.inc({ type, decision: ruling.decision });
  if (unscoredReason) services.metrics.unscored.inc({ reason: unscoredReason });
  return attempt;
}
