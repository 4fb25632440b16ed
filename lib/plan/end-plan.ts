/** An account that has lost its address can't log in to end its plan, so its card must not be charged for ever. */
import { NO_LOCK } from "@/db/locks";
import { ensureJob } from "@/db/queries/system/jobs";
import { readStanding } from "@/lib/restrictions/standing";
import type { JobHandler } from "@/lib/services";
import { toJobFailure } from "@/lib/stripe/faults";
import { updateSubscription } from "@/lib/stripe/subscriptions";

export const endPlanJob: JobHandler = {
  concurrency: 2,
  async run(services, job) {
    const { db, now, stripe, pacer } = services;
    const { account, subscription } = await readStanding(services, db.read, job.subject);
    const { customer } = account;
    if (!customer || !subscription || subscription.cancelAtPeriodEnd) return;
    // With its period, whose invoice then bills the usage.
    const request = updateSubscription(subscription.id, { cancel_at_period_end: true });
    const answer = await stripe.send(request, { pace: () => pacer.turn("job") });
    if (!answer.ok) return toJobFailure(answer.error);
    await db.write((tx) => ensureJob(tx, "sync_customer", customer, now()), NO_LOCK);
  },
};
