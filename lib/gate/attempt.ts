/** The one path for an attempt: ask Radar, apply the policy, and commit all that follows from it. */
import type { Account } from "@/db/accounts";
import { addAttempt, type Attempt } from "@/db/attempts";
import { openCase } from "@/db/cases";
import type { Tx } from "@/db/connection";
import { addJob } from "@/db/jobs";
import { wasLetIn } from "@/db/sessions";
import { addStripeCalls, type Exchange } from "@/db/stripe-calls";
import type { Login } from "@/lib/auth/check-login";
import type { Visitor } from "@/lib/auth/visitor";
import { newId } from "@/lib/ids";
import { decide, type Ruling } from "@/lib/risk/attempt-policy";
import type { Services } from "@/lib/services";
import { SIGNAL_OF, type AttemptType } from "@/lib/words";
import { askRadar, readRadarSession, type Question, type RadarAnswer } from "./ask-radar";

/** What the sign-up and login forms send. */
export interface Submission extends Login {
  radarSession: string;
}

export interface Assessment {
  facts: Question & RadarAnswer["columns"] & Visitor & { accountId: string; email: string };
  ruling: Ruling;
  trail: Exchange[];
}

/** The share of RADAR_DEADLINE_MS that Stripe gets. The rest is for letting the visitor in. */
const STRIPE_SHARE = 0.95;

/** Does all of an attempt's waiting, so that no transaction has to. */
export async function assess(
  services: Services,
  type: AttemptType,
  account: Account,
  submission: Submission,
  visitor: Visitor,
): Promise<Assessment> {
  const question = { id: newId("att"), type, ...readRadarSession(submission.radarSession) };
  const trail: Exchange[] = [];
  const deadline = performance.now() + services.config.radarDeadlineMs * STRIPE_SHARE;
  const { columns } = await askRadar(services, account, question, { deadline, trail });
  const knownDevice = await wasLetIn(services.db.read, { accountId: account.id }, visitor.deviceId);
  const facts = {
    ...question,
    ...columns,
    ...visitor,
    accountId: account.id,
    email: submission.email.trim(),
  };
  return { facts, ruling: decide({ ...facts, knownDevice }), trail };
}

/** Stores the attempt with its case, and with a job to score it if Stripe gave no answer. */
export async function recordAttempt(
  tx: Tx,
  { facts, ruling, trail }: Assessment,
  now: number,
): Promise<Attempt> {
  const { accountId, type, riskLevel } = facts;
  const { decision, explanation } = ruling;
  const evidence = { accountId, kind: SIGNAL_OF[type], riskLevel, summary: explanation };
  const caseId = ruling.opensCase ? await openCase(tx, evidence, now) : null;
  const attempt = await addAttempt(tx, { ...facts, decision, explanation, caseId, createdAt: now });
  await addStripeCalls(tx, attempt.id, trail);
  if (!attempt.evaluation) await addJob(tx, "evaluate_late", attempt.id, now);
  return attempt;
}
