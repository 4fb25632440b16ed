/** Scores an attempt that Stripe had no answer for while the visitor waited. */
import { getAccount } from "@/db/accounts";
import { getAttempt, updateAttempt, type Attempt } from "@/db/attempts";
import { openCase } from "@/db/cases";
import type { Tx } from "@/db/connection";

import { addStripeCalls, type Exchange } from "@/db/stripe-calls";
import { impose } from "@/lib/billing/holds";
import type { Handler } from "@/lib/jobs/handler";
import { decideLate } from "@/lib/risk/attempt-policy";
import type { Services } from "@/lib/services";
import { setbackOf } from "@/lib/stripe/faults";
import { SIGNAL_OF } from "@/lib/words";
import { askRadar } from "./ask-radar";
import { queueReport } from "./outcome";

/**
 * Pauses an account whose sign-up would have been blocked, had its score come in time. Only once that
 * sign-up has succeeded: until then it may be a stranger's, on an account that will be somebody else's.
 */
export async function pauseForLateScore(
  services: Services,
  tx: Tx,
  attemptId: string,
): Promise<void> {
  const attempt = await getAttempt(tx, attemptId);
  const ruling = decideLate(attempt);
  if (!ruling?.pausesUsage || attempt.outcome !== "success") return;
  const { accountId, caseId } = attempt;
  await impose(services, tx, {
    accountId,
    source: "late_score",
    subject: accountId,
    kind: "paused",
    reason: ruling.summary,
    caseId,
  });
}

async function actOnLateScore(services: Services, tx: Tx, attempt: Attempt): Promise<void> {
  // Anyone can type a wrong password, so its score says nothing about the account's owner.
  const ruling = attempt.failureReason === "wrong_password" ? null : decideLate(attempt);
  if (!ruling) return;
  const { accountId, type, riskLevel } = attempt;
  const caseId = await openCase(
    tx,
    { accountId, kind: SIGNAL_OF[type], riskLevel, summary: ruling.summary },
    services.now(),
  );
  await updateAttempt(tx, attempt.id, { caseId });
  await pauseForLateScore(services, tx, attempt.id);
}

export const lateEvaluationJob: Handler = {
  concurrency: 8,
  async run(services, job) {
    const { db, now, pacer } = services;
    const attempt = await getAttempt(db.read, job.subject);
    if (attempt.evaluation) return;

    const trail: Exchange[] = [];
    const account = await getAccount(db.read, attempt.accountId);
    const { columns, failure } = await askRadar(services, account, attempt, {
      trail,
      pace: () => pacer.turn("job"),
    });
    await db.write(async (tx) => {
      await addStripeCalls(tx, attempt.id, trail);
      if ((await getAttempt(tx, attempt.id)).evaluation) return;
      if (failure) {
        await updateAttempt(tx, attempt.id, { radarSessionState: columns.radarSessionState });
        return;
      }
      const scored = await updateAttempt(tx, attempt.id, columns);
      await queueReport(tx, scored, now());
      await actOnLateScore(services, tx, scored);
    });
    return failure ? setbackOf(failure) : undefined;
  },
};
