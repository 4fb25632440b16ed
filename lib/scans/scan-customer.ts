import { lock, NO_LOCK } from "@/db/locks";
import { ensureJob } from "@/db/queries/system/jobs";
import {
  awaitsManualRun,
  evaluationsLeft,
  nextReset,
  takeEvaluation,
} from "@/lib/billing/evaluation-budget";
import { mirrorListed } from "@/lib/billing/mirror";
import type { JobHandler, Services } from "@/lib/services";
import { askAll, backgroundStripe } from "@/lib/stripe/ask";
import { isUnknownToStripe, toJobFailure } from "@/lib/stripe/faults";
import { isReadable, listSubscriptions } from "@/lib/stripe/subscriptions";
import { locksOfScan, recordScan } from "./record-scan";
import { isScanned } from "./scan-all";
import { scanSubscription } from "./scan-subscription";

/** Scans one Customer ahead of the next run: after a new card, a jump in usage or a failed scan. */
export const scanCustomerJob: JobHandler = {
  concurrency: 4,
  async run(services, { subject: customer, tries }) {
    const { db, now } = services;
    if (await awaitsManualRun(services, db.read)) return;
    const tomorrow = (): Promise<void> =>
      db.write((tx) => ensureJob(tx, "scan_customer", customer, nextReset(now())), NO_LOCK);
    if ((await evaluationsLeft(services)) === 0) return tomorrow();
    const readAt = now();
    const listed = await askAll(backgroundStripe(services, "job"), (after) =>
      listSubscriptions(after, customer),
    );

    if (!listed.ok) return isUnknownToStripe(listed.error) ? undefined : toJobFailure(listed.error);

    for (const subscription of listed.value.filter(isReadable).filter(isScanned)) {
      await db.write(
        (tx) => mirrorListed(services, tx, subscription, readAt),
        [lock.name(customer)],
      );
      const result = await scanSubscription(services, subscription, {
        mayEvaluate: () => takeEvaluation(services),
      });
      if (!result) return tomorrow();
      // A failure is stored once, so that our own rules see the bill while Radar is away.
      if (!result.passing || tries === 1)
        await db.write((tx) => recordScan(services, tx, result, null), locksOfScan(result));
      if (result.passing) return { message: result.reason ?? "The scan failed." };
    }
  },
};

export function scanSoon({ db, now }: Services, customer: string): Promise<void> {
  return db.write((tx) => ensureJob(tx, "scan_customer", customer, now()), NO_LOCK);
}
