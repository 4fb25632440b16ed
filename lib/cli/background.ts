/** All that a worker does. */
import { deleteLapsedThrottles } from "@/db/throttles";
import { tendRuns } from "@/lib/billing/schedule";
import { expireChallengeJob, mailCodeJob } from "@/lib/gate/challenge";
import { lateEvaluationJob } from "@/lib/gate/late-evaluation";
import { reportOutcomeJob } from "@/lib/gate/outcome";
import { mailResetJob } from "@/lib/gate/password-reset";
import type { Handlers } from "@/lib/jobs/handler";
import { repeat, workOnJobs } from "@/lib/jobs/worker";
import type { Services } from "@/lib/services";
import { MINUTE, SECOND } from "@/lib/time";

export const HANDLERS: Handlers = {
  report_outcome: reportOutcomeJob,
  evaluate_late: lateEvaluationJob,
  expire_challenge: expireChallengeJob,
  mail_code: mailCodeJob,
  mail_reset: mailResetJob,
};

/** Resolves once the signal has fired and the work in hand is finished. */
export async function runWorker(services: Services, signal: AbortSignal): Promise<void> {
  const { db, now } = services;
  await Promise.all([
    workOnJobs(services, HANDLERS, signal),
    repeat(services, SECOND / 2, signal, () => tendRuns(services, signal)),
    repeat(services, 10 * MINUTE, signal, () => db.write((tx) => deleteLapsedThrottles(tx, now()))),
  ]);
}
