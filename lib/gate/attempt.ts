/** The one path for an attempt: ask Radar, run our rules, apply the policy, and commit all that follows from it. */
import type { Lock, Reader, Tx, WriteOptions } from "@/db/connection";
import { lock } from "@/db/locks";
import { endCodeWaiver, type Account } from "@/db/queries/accounts/accounts";
import { addLinks } from "@/db/queries/accounts/links";
import {
  addAttempt,
  getAccountStatus,
  getAttempt,
  hasSucceededOn,
  type AccountStatus,
  type Attempt,
} from "@/db/queries/attempts/attempts";
import { listInForceEntries } from "@/db/queries/evidence/list-entries";
import { getPolicy } from "@/db/queries/evidence/policies";
import { addStripeCalls, type Exchange } from "@/db/queries/stripe/stripe-calls";
import { addJob } from "@/db/queries/system/jobs";
import type { Login } from "@/lib/auth/check-login";
import { openCase } from "@/lib/cases/open-case";
import { gatherEvidence } from "@/lib/evidence/gather";
import { keysOfAttempt } from "@/lib/evidence/lists/match";
import { queueMailLookup } from "@/lib/evidence/mail-servers/job";
import { joinRings } from "@/lib/evidence/rings";
import { alertOfRing } from "@/lib/notify/alerts/raise";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { cleanEmail } from "@/lib/platform/email";
import { newId } from "@/lib/platform/ids";
import { withholdCredit } from "@/lib/restrictions/free-credit";
import { decide } from "@/lib/risk/attempt-policy";
import type { Circumstances } from "@/lib/risk/circumstances";
import { freeCreditOf } from "@/lib/risk/credit-policy";
import { keysOf, ownKeysOf } from "@/lib/risk/history";
import { aboutRadar } from "@/lib/risk/suspicion";
import type { AttemptType } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { askInTime } from "./ask-in-time";
import { readRadarSession, type Question, type RadarAnswer } from "./ask-radar";
import { followsStrangers } from "./earlier-sign-ups";
import { readFingerprint } from "./fingerprint";
import { isWaived } from "./waiver";

/** What the sign-up and login forms send. */
export interface Submission extends Login {
  radarSession: string;
  fingerprint?: string;
}

/** Where an attempt came from. Another app may not say. */
export type Client = Pick<Attempt, "deviceId" | "ip" | "userAgent"> &
  Partial<Pick<Attempt, "referrer" | "fingerprint" | "metadata" | "warnings">>;

export interface Assessment {
  facts: Question &
    RadarAnswer["columns"] &
    Client & { accountId: string; byApi?: boolean; emailProved?: boolean };
  trail: Exchange[];
  /** The account of the challenged sign-up whose address this one corrects. */
  corrects?: string;
}

/** Does all of an attempt's waiting, so that no transaction has to. */
export async function assess(
  services: Services,
  type: AttemptType,
  account: Account,
  {
    id = newId("att"),
    email,
    radarSession,
  }: { id?: string; email: string | null; radarSession: string },
  client: Client,
): Promise<Assessment> {
  const question = {
    id,
    type,
    email: email && cleanEmail(email),
    ...client,
    ...readRadarSession(radarSession),
  };
  const { columns, trail } = await askInTime(services, account, question);
  const fingerprint = readFingerprint(services.config, client.fingerprint);
  return { facts: { ...question, ...columns, fingerprint, accountId: account.id }, trail };
}

async function circumstancesOf(
  db: Reader,
  { facts, corrects }: Assessment,
  { bannedAt, pardonedAt, codeWaiver, credit, claimedEmailKey, hasLists }: AccountStatus,
  now: number,
): Promise<Circumstances> {
  const { accountId, deviceId, radarSessionState, emailProved } = facts;
  const matches = hasLists ? await listInForceEntries(db, now, keysOfAttempt(facts)) : [];
  // It matters only where the Radar Session is missing.
  const knownDevice =
    radarSessionState !== "sent" &&
    deviceId !== null &&
    (await hasSucceededOn(db, accountId, deviceId));
  // An unfinished sign-up may have been a stranger's, so the next is judged afresh.
  const isAfresh =
    facts.type === "registration" &&
    credit === "withheld" &&
    (!facts.byApi || (await followsStrangers(db, facts)));
  const stands = credit !== "granted" && !isAfresh;
  return {
    radarSessionState,
    ...(stands && { standingCredit: freeCreditOf(credit) }),
    ...(knownDevice && { knownDevice }),
    ...(bannedAt !== null && { banned: true }),
    ...(emailProved && { emailProved }),
    ...(claimedEmailKey !== null && !facts.byApi && { claimsAddress: true }),
    ...(pardonedAt !== null && facts.type === "registration" && { pardoned: true }),
    ...(corrects !== undefined && { corrected: true }),
    ...((await isWaived(db, codeWaiver, deviceId, now)) && { waived: true }),
    ...(matches.length > 0 && {
      listed: matches.map(({ list, kind, value }) => ({ list, kind, value })),
    }),
  };
}

/** Sign-ups on one device take turns, so that each counts the ones before it. */
const locksOf = ({ facts, corrects }: Assessment): Lock[] => [
  ...(corrects ? [lock.account(corrects)] : []),
  lock.account(facts.accountId),
  ...ownKeysOf({ ...facts, occasion: facts.type }).map(({ key }) => lock.key(key)),
];

/**
 * Decides, and stores the attempt with its case and with a job to score it if Stripe has not. The
 * decision is made inside the commit, so that a ban, or a twin sign-up, that landed while we waited
 * for Stripe counts.
 */
async function recordAttempt(services: Services, tx: Tx, assessment: Assessment): Promise<Attempt> {
  const { facts, trail } = assessment;
  const now = services.now();
  const { id, accountId, type, unscoredReason, byApi = false } = facts;
  const subject = { emailProved: false, ...facts, occasion: type, at: now };
  const inForce = getPolicy(tx);
  const [{ policy, version: policyVersion }, { joins = [], ...evidence }, accountStatus] =
    await allInTransaction([
      inForce,
      gatherEvidence(
        services,
        tx,
        subject,
        inForce.then((stored) => stored.policy),
      ),
      getAccountStatus(tx, facts),
    ]);
  // A request that was sent again under its Idempotency-Key may have overtaken this one.
  if (accountStatus.isStored) return getAttempt(tx, id);
  const circumstances = await circumstancesOf(tx, assessment, accountStatus, now);
  const { suspicion, creditReason, ...ruling } = decide(
    { ...facts, ...circumstances, byApi, findings: evidence.findings },
    policy,
  );
  if (circumstances.waived && ruling.decision !== "block") await endCodeWaiver(tx, accountId);
  if (suspicion)
    await alertOfRing(
      services,
      tx,
      (await joinRings(services, tx, accountId, joins, policy)).formed,
    );
  const caseId =
    suspicion && (await openCase(services, tx, accountId, aboutRadar(suspicion, facts)));
  if (creditReason) await withholdCredit(services, tx, accountId, creditReason);
  // Whoever signs up at our form may not own the email. Their device joins the account once they succeed.
  const keys = keysOf(subject, services.locator).filter(
    ({ kind }) => kind !== "device" || type === "login" || byApi,
  );
  const [attempt] = await allInTransaction([
    addAttempt(tx, {
      ...facts,
      ...ruling,
      policyVersion,
      evidence,
      circumstances,
      caseId,
      createdAt: now,
    }),
    addStripeCalls(tx, id, trail),
    addLinks(
      tx,
      keys.map((key) => ({ ...key, accountId, attemptId: id, createdAt: now })),
    ),
  ]);
  // Without Radar there is no score to wait for, but a sign-up still needs its Customer.
  const unfinished =
    unscoredReason === "no_radar"
      ? type === "registration" && !attempt.evaluatedCustomer
      : unscoredReason !== "no_email_or_customer" &&
        (!attempt.evaluation || unscoredReason === "pending");
  if (unfinished) await addJob(tx, "evaluate_late", id, now);
  await queueMailLookup(services, tx, attempt);
  return attempt;
}

/** One commit for the attempt and for all that the caller does about its decision. */
export async function commitAttempt<T>(
  services: Services,
  assessment: Assessment,
  carryOut: (tx: Tx, attempt: Attempt) => Promise<T>,
  options?: WriteOptions,
): Promise<T> {
  const { db, metrics } = services;
  const [{ type, decision, unscoredReason }, result] = await db.write(
    async (tx) => {
      const attempt = await recordAttempt(services, tx, assessment);
      return [attempt, await carryOut(tx, attempt)] as const;
    },
    locksOf(assessment),
    options,
  );
  if (decision) metrics.decisions.inc({ type, decision });
  if (unscoredReason) metrics.unscored.inc({ reason: unscoredReason });
  return result;
}
