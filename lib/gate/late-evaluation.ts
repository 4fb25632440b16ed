/** Scores an attempt that Stripe had no answer for, or only a pending one, while the visitor waited. */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { getAccount, hasSignedUp } from "@/db/queries/accounts/accounts";
import { getAttempt, updateAttempt, type Attempt } from "@/db/queries/attempts/attempts";
import { addStripeCalls, type Exchange } from "@/db/queries/stripe/stripe-calls";
import { ensureJob } from "@/db/queries/system/jobs";
import { openCase } from "@/lib/cases/open-case";
import { persist } from "@/lib/jobs/persist";
import { presentAttempt } from "@/lib/notify/present";
import { announce } from "@/lib/notify/webhooks";
import { DAY, HOUR, SECOND } from "@/lib/platform/time";
import { aboutRadar } from "@/lib/risk/suspicion";
import type { JobHandler, Services } from "@/lib/services";
import { getAccountEvaluation } from "@/lib/stripe/account-evaluations";
import type { CallOptions } from "@/lib/stripe/client";
import {
  isApiMissing,
  isUnknownToStripe,
  toJobFailure,
  type StripeFailure,
} from "@/lib/stripe/faults";
import { askRadar, scoringOf } from "./ask-radar";
import { withholdForLateScore } from "./credit";
import { lateRuling, pauseForLateScore, queueReport } from "./outcome";

const PENDING_PATIENCE = 3 * DAY;

const awaitsScore = ({ evaluation, unscoredReason }: Attempt): boolean =>
  !evaluation || unscoredReason === "pending";

async function ask(
  services: Services,
  attempt: Attempt,
  options: CallOptions,
): Promise<{ columns: Partial<Attempt>; failure: StripeFailure | null }> {
  if (!attempt.evaluation)
    return askRadar(
      services,
      await getAccount(services.db.read, attempt.accountId),
      attempt,
      options,
    );
  const answer = await services.stripe.send(
    getAccountEvaluation(attempt.evaluation, attempt.type),
    options,
  );
  return answer.ok
    ? { columns: { ...scoringOf(answer.value), evaluatedAt: services.now() }, failure: null }
    : { columns: {}, failure: answer.error };
}

async function actOnLateScore(services: Services, tx: Tx, scored: Attempt): Promise<void> {
  // Anyone can type a wrong password, so its score says nothing about the account's owner.
  if (!scored.riskLevel || scored.failureReason === "wrong_password") return;
  const attempt = await withholdForLateScore(services, tx, scored);
  const { accountId } = attempt;
  await announce(services, tx, async () => ({
    type: "attempt.scored",
    data: presentAttempt(attempt, await getAccount(tx, accountId)),
  }));
  // The account may be the address's owner's by now, and this sign-up a stranger's.
  const wasOvertaken =
    attempt.type === "registration" &&
    !attempt.byApi &&
    attempt.outcome === "failed" &&
    hasSignedUp(await getAccount(tx, accountId));
  if (wasOvertaken) return;
  const ruling = await lateRuling(tx, attempt);
  const caseId =
    ruling && (await openCase(services, tx, accountId, aboutRadar(ruling.suspicion, attempt)));
  if (!caseId) return;
  const filed = await updateAttempt(tx, attempt.id, { caseId });
  if (filed.outcome === "success") await pauseForLateScore(services, tx, filed);
}

export const lateEvaluationJob: JobHandler = {
  concurrency: 8,
  async run(services, job) {
    const { db, now, pacer } = services;
    const attempt = await getAttempt(db.read, job.subject);
    if (!awaitsScore(attempt)) return;

    const trail: Exchange[] = [];
    const { columns, failure } = await ask(services, attempt, {
      trail,
      pace: () => pacer.turn("job"),
    });
    if (
      !failure &&
      trail.length > 0 &&
      trail.every(({ durationMs }) => durationMs < services.config.radarDeadlineMs / 2)
    )
      services.breaker.answered();
    const stillPending = columns.unscoredReason === "pending";
    await persist(
      services,
      async (tx) => {
        const before = await getAttempt(tx, attempt.id);
        if (!(stillPending && before.evaluation)) await addStripeCalls(tx, attempt.id, trail);
        if (!awaitsScore(before)) return;
        if (failure) {
          // The cause stays the one that the visitor met.
          await updateAttempt(tx, attempt.id, {
            radarSessionState: columns.radarSessionState ?? before.radarSessionState,
          });
          return;
        }
        const scored = await updateAttempt(tx, attempt.id, columns);
        if (!before.evaluation) await queueReport(tx, scored, now());
        await actOnLateScore(services, tx, scored);
        // Stripe's event says when the signal is ready. Looking again covers an installation without it.
        const age = now() - attempt.createdAt;
        if (stillPending && age < PENDING_PATIENCE)
          await ensureJob(
            tx,
            "evaluate_late",
            attempt.id,
            now() + Math.min(Math.max(Math.round(age / 2), SECOND), HOUR),
          );
      },
      [lock.account(attempt.accountId)],
    );
    if (!failure || (attempt.byApi && isUnknownToStripe(failure))) return;
    // A pinned API that isn't there shows in health. A dead job for each login would add nothing.
    return isApiMissing(failure) && failure.fault === "refused" ? undefined : toJobFailure(failure);
  },
};
