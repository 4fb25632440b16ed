import type { Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { getAccount, updateAccount } from "@/db/queries/accounts/accounts";
import { addLink } from "@/db/queries/accounts/links";
import {
  getAttempt,
  setOutcome,
  updateAttempt,
  wasScoredLate,
  type Attempt,
} from "@/db/queries/attempts/attempts";
import { listInForce } from "@/db/queries/cases/restrictions";
import { getPolicy } from "@/db/queries/evidence/policies";
import { addStripeCalls, type Exchange } from "@/db/queries/stripe/stripe-calls";
import { addJob, ensureJob } from "@/db/queries/system/jobs";
import { persist } from "@/lib/jobs/persist";
import type { AccountApiName } from "@/lib/platform/modes";
import { restrict } from "@/lib/restrictions/restrict";
import { decideLate } from "@/lib/risk/late-policy";
import { isRisky } from "@/lib/risk/scan-policy";
import type { FailureReason } from "@/lib/risk/vocabulary";
import type { JobHandler, Services } from "@/lib/services";
import { ACCOUNT_APIS, isReportable, personOf } from "@/lib/stripe/account-api";
import { isApiMissing, toJobFailure, type StripeFailure } from "@/lib/stripe/faults";
import { readRadarStatus } from "@/lib/stripe/radar-choice";
import { writeOnce } from "@/lib/stripe/write-once";
import { applyCreditOnSuccess } from "./credit";

/** A report needs an outcome and an evaluation. Whichever comes second queues it. */
export async function queueReport(tx: Tx, attempt: Attempt, now: number): Promise<void> {
  const { outcome, evaluation, evaluationApi, failureReason } = attempt;
  if (outcome && evaluation && isReportable(evaluationApi, failureReason))
    await addJob(tx, "report_outcome", attempt.id, now);
}

/** Gives the attempt its outcome, unless it has one. */
export async function recordOutcome(
  tx: Tx,
  attemptId: string,
  result: "success" | FailureReason,
  now: number,
): Promise<void> {
  const attempt = await setOutcome(tx, attemptId, result, now);
  if (attempt) await queueReport(tx, attempt, now);
}

/** What the attempt's score calls for, if it came after the decision. */
export async function lateRuling(
  db: Reader,
  attempt: Attempt,
): Promise<ReturnType<typeof decideLate>> {
  if (!wasScoredLate(attempt)) return null;
  return decideLate({ ...attempt, ...attempt.circumstances }, (await getPolicy(db)).policy);
}

/**
 * Pauses an account whose sign-up would have been blocked, had its score come in time. Only for one
 * that has succeeded: until then it may be a stranger's, on an account that will be somebody else's.
 */
export async function pauseForLateScore(
  services: Services,
  tx: Tx,
  attempt: Attempt,
): Promise<void> {
  const ruling = attempt.caseId && (await lateRuling(tx, attempt));
  if (!ruling || !ruling.pausesUsage) return;
  const { accountId, caseId } = attempt;
  await restrict(services, tx, {
    accountId,
    source: "late_score",
    subject: accountId,
    kind: "paused",
    reason: ruling.suspicion.summary,
    caseId,
  });
}

/** The outcome `success`, with the restrictions that waited for it. */
export async function succeed(services: Services, tx: Tx, attempt: Attempt): Promise<void> {
  const { id, accountId, deviceId } = attempt;
  if (attempt.type === "registration" && deviceId)
    await addLink(tx, {
      kind: "device",
      key: deviceId,
      accountId,
      attemptId: id,
      createdAt: services.now(),
    });
  if (attempt.circumstances?.pardoned) await updateAccount(tx, accountId, { pardonedAt: null });
  await applyCreditOnSuccess(services, tx, attempt);
  await pauseForLateScore(services, tx, attempt);
  if (attempt.onPass === "limit") {
    const key = { accountId, source: "no_radar_session", subject: accountId } as const;
    await restrict(services, tx, {
      ...key,
      kind: "limited",
      reason: "Signed up without a Radar Session.",
    });
    // Another app's Customer may have a card already, which lifts it.
    const { customer } = await getAccount(tx, accountId);
    if (attempt.byApi && customer) await ensureJob(tx, "sync_customer", customer, services.now());
  }
  if ((await listInForce(tx, accountId)).length > 0)
    await updateAttempt(tx, id, { restricted: true });
  await recordOutcome(tx, id, "success", services.now());
}

/** A mistyped password, or a code that only an ad blocker called for, is no sign of abuse. */
function isSuspected(attempt: Attempt): boolean {
  const stopped =
    attempt.failureReason === "blocked" || attempt.failureReason === "challenge_failed";
  return stopped && (attempt.caseId !== null || isRisky(attempt.riskLevel));
}

/** Whether the API that made an evaluation has been withdrawn, so that its report has nowhere to go. */
async function isWithdrawn(
  services: Services,
  api: AccountApiName,
  failure: StripeFailure,
): Promise<boolean> {
  // A 403 may be a permission that the key can be given, as long as the API is still in use.
  const inUse = async (): Promise<boolean> =>
    (await readRadarStatus(services, "account")).api === api;
  return isApiMissing(failure) && (failure.fault === "refused" || !(await inUse()));
}

export const reportOutcomeJob: JobHandler = {
  concurrency: 16,
  async run(services, job) {
    const { db, now, pacer } = services;
    const attempt = await getAttempt(db.read, job.subject);
    const {
      id,
      type,
      email,
      evaluation,
      evaluatedCustomer: customer,
      outcome,
      restricted,
    } = attempt;
    const person = personOf(customer, email);
    if (!evaluation || !person || !outcome || attempt.reportedAt !== null) return;
    if (!isReportable(attempt.evaluationApi, attempt.failureReason)) return;

    const trail: Exchange[] = [];
    const report = {
      evaluation,
      type,
      person,
      outcome,
      restricted,
      suspected: isSuspected(attempt),
      occurredAt: attempt.outcomeAt ?? attempt.createdAt,
    };
    // To the API that made the evaluation, whichever is in use by now.
    const request = ACCOUNT_APIS[attempt.evaluationApi].report(report);
    const answer = await writeOnce(
      services,
      { name: `report:${id}`, request },
      { trail, pace: () => pacer.turn("report") },
    );
    await persist(
      services,
      async (tx) => {
        await addStripeCalls(tx, id, trail);
        if (answer.ok) await updateAttempt(tx, id, { reportedAt: now() });
      },
      [lock.account(attempt.accountId)],
    );
    if (answer.ok || (await isWithdrawn(services, attempt.evaluationApi, answer.error))) return;
    return toJobFailure(answer.error);
  },
};
