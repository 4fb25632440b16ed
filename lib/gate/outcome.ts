import { getAttempt, setOutcome, updateAttempt, type Attempt } from "@/db/attempts";
import type { Tx } from "@/db/connection";
import { addJob } from "@/db/jobs";
import { addStripeCalls, type Exchange } from "@/db/stripe-calls";
import type { Handler } from "@/lib/jobs/handler";
import { radarDecision } from "@/lib/risk/attempt-policy";
import { reportOutcome } from "@/lib/stripe/customer-evaluations";
import { setbackOf } from "@/lib/stripe/faults";
import { writeOnce } from "@/lib/stripe/write-once";
import type { FailureReason } from "@/lib/words";

/** A report needs an outcome and an evaluation. Whichever comes second queues it. */
export async function queueReport(tx: Tx, attempt: Attempt, now: number): Promise<void> {
  if (attempt.outcome && attempt.evaluation) await addJob(tx, "report_outcome", attempt.id, now);
}

/** Gives the attempt its outcome, unless it has one. */
export async function settle(
  tx: Tx,
  attemptId: string,
  result: "success" | FailureReason,
  now: number,
): Promise<void> {
  const attempt = await setOutcome(tx, attemptId, result, now);
  if (attempt) await queueReport(tx, attempt, now);
}

/** A mistyped password, or a code that only an ad blocker called for, is no sign of abuse. */
function isSuspected(attempt: Attempt): boolean {
  const stopped =
    attempt.failureReason === "blocked" || attempt.failureReason === "challenge_failed";
  return stopped && radarDecision(attempt) !== "allow";
}

export const reportOutcomeJob: Handler = {
  concurrency: 16,
  async run(services, job) {
    const { db, now, pacer } = services;
    const attempt = await getAttempt(db.read, job.subject);
    const { id, type, evaluation, outcome } = attempt;
    if (!evaluation || !outcome || attempt.reportedAt !== null) return;

    const trail: Exchange[] = [];
    const request = reportOutcome({ evaluation, type, outcome, suspected: isSuspected(attempt) });
    const answer = await writeOnce(
      services,
      { name: `report:${id}`, request },
      { trail, pace: () => pacer.turn("report") },
    );
    await db.write(async (tx) => {
      await addStripeCalls(tx, id, trail);
      if (answer.ok) await updateAttempt(tx, id, { reportedAt: now() });
    });
    return answer.ok ? undefined : setbackOf(answer.error);
  },
};
