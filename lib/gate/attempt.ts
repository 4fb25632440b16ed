/** The one path for an attempt: ask Radar, run our rules, apply the policy, and commit all that follows from it. */
import { getAccount, type Account } from "@/db/accounts";
import { addAttempt, hasSucceededOn, type Attempt } from "@/db/attempts";
import type { Reader, Tx } from "@/db/connection";
import { addJob } from "@/db/jobs";
import { addLink } from "@/db/links";
import { hasEntries, listInForceEntries } from "@/db/list-entries";
import { getPolicy } from "@/db/policies";
import { addStripeCalls, type Exchange } from "@/db/stripe-calls";
import type { Login } from "@/lib/auth/check-login";
import { openCase } from "@/lib/events/cases";
import { examine } from "@/lib/evidence/examine";
import { newId } from "@/lib/ids";
import { keysOfAttempt } from "@/lib/lists/match";
import { decide, type Circumstances } from "@/lib/risk/attempt-policy";
import { keysOf } from "@/lib/risk/history";
import { aboutRadar } from "@/lib/risk/suspicion";
import type { Services } from "@/lib/services";
import type { AttemptType } from "@/lib/words";
import { askInTime } from "./ask-in-time";
import { readRadarSession, type Question, type RadarAnswer } from "./ask-radar";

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

/** Does all of an attempt's waiting, so that no transaction has to. */
export async function assess(
  services: Services,
  type: AttemptType,
  account: Account,
  { id = newId("att"), email, radarSession }: { id?: string; email: string; radarSession: string },
  client: Client,
): Promise<Assessment> {
  const question = { id, type, email: email.trim(), ...client, ...readRadarSession(radarSession) };
  const { columns, trail } = await askInTime(services, account, question);
  return { facts: { ...question, ...columns, accountId: account.id }, trail };
}

async function circumstancesOf(
  db: Reader,
  facts: Assessment["facts"],
  now: number,
): Promise<Circumstances> {
  const { accountId, deviceId, radarSessionState } = facts;
  const { bannedAt, pardonedAt } = await getAccount(db, accountId);
  const matches = (await hasEntries(db))
    ? await listInForceEntries(db, now, keysOfAttempt(facts))
    : [];
  // It matters only where the Radar Session is missing.
  const knownDevice =
    radarSessionState !== "sent" &&
    deviceId !== null &&
    (await hasSucceededOn(db, accountId, deviceId));
  return {
    radarSessionState,
    ...(knownDevice && { knownDevice }),
    ...(bannedAt !== null && { banned: true }),
    ...(pardonedAt !== null && facts.type === "registration" && { pardoned: true }),
    ...(matches.length > 0 && {
      listed: matches.map(({ list, kind, value }) => ({ list, kind, value })),
    }),
  };
}

/**
 * Decides, and stores the attempt with its case and with a job to score it if Stripe has not. The
 * decision is made inside the commit, so that a ban, or a twin sign-up, that landed while we waited
 * for Stripe counts.
 */
export async function recordAttempt(
  services: Services,
  tx: Tx,
  { facts, trail }: Assessment,
): Promise<Attempt> {
  const now = services.now();
  const { id, accountId, type, unscoredReason, byApi = false } = facts;
  const { policy, version: policyVersion } = await getPolicy(tx);
  const subject = { ...facts, occasion: type, at: now };
  const evidence = await examine(services, tx, subject, policy);
  const circumstances = await circumstancesOf(tx, facts, now);
  const { suspicion, ...ruling } = decide(
    { ...facts, ...circumstances, byApi, findings: evidence.findings },
    policy,
  );
  const caseId =
    suspicion && (await openCase(services, tx, accountId, aboutRadar(suspicion, facts)));
  const attempt = await addAttempt(tx, {
    ...facts,
    ...ruling,
    policyVersion,
    evidence,
    circumstances,
    caseId,
    createdAt: now,
  });
  for (const key of keysOf(subject, services.locator)) {
    // Whoever signs up at our form may not own the email. Their device joins the account once they succeed.
    if (key.kind === "device" && type === "registration" && !byApi) continue;
    await addLink(tx, { ...key, accountId, attemptId: id, createdAt: now });
  }
  await addStripeCalls(tx, id, trail);
  if (!attempt.evaluation || unscoredReason === "pending")
    await addJob(tx, "evaluate_late", id, now);

  services.metrics.decisions.inc({ type, decision: ruling.decision });
  if (unscoredReason) services.metrics.unscored.inc({ reason: unscoredReason });
  return attempt;
}
