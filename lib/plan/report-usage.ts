/**
 * Sends stored usage to Stripe. All that a subscription has waiting goes as one event, so that no
 * customer can build a backlog. A batch's id is the event's identifier: a second send counts nothing.
 */
import { lock, NO_LOCK } from "@/db/locks";
import { getAccount } from "@/db/queries/accounts/accounts";
import { findNewestEarlyInvoice } from "@/db/queries/billing/early-invoices";
import { getSubscription } from "@/db/queries/billing/subscriptions";
import { closeBatches, markReported } from "@/db/queries/billing/usage";
import { addJob, ensureJob } from "@/db/queries/system/jobs";
import { newId } from "@/lib/platform/ids";
import { HOUR, MINUTE, SECOND } from "@/lib/platform/time";
import { endOf, hasEnded } from "@/lib/restrictions/standing";
import type { JobHandler, Services } from "@/lib/services";
import { backgroundStripe, type Ask } from "@/lib/stripe/ask";
import { isUnknownToStripe, toJobFailure, type StripeFailure } from "@/lib/stripe/faults";
import { isRepeatedEvent, sendMeterEvent } from "@/lib/stripe/metering";
import { meterOf } from "./plan";

/** Stripe adds usage up in the background, so a preview may not show a jump at once. */
const PREVIEW_LAG = 5 * MINUTE;

export async function reportUsage(
  services: Services,
  ask: Ask,
  subscriptionId: string,
): Promise<StripeFailure | null> {
  const { db, now, billingNow } = services;
  const batches = await db.write(
    (tx) => closeBatches(tx, subscriptionId, newId("use")),
    [lock.row("usage batches", subscriptionId)],
  );
  if (batches.length === 0) return null;
  const subscription = await getSubscription(db.read, subscriptionId);
  const account = await getAccount(db.read, subscription.accountId);
  const customer = account.customer ?? account.deletedCustomer;
  if (!customer || !subscription.meter)
    throw new Error(`${subscriptionId} has no Customer or no meter.`);
  const meter = await meterOf(services, ask, subscription.meter);
  if (!meter.ok) return meter.error;

  for (const { id, units, lastUsedAt } of batches) {
    // Stamped in a period that has been invoiced meanwhile, it would never be billed. After the last
    // period, though, its own time is its only chance: Stripe leaves the final invoice open a while.
    const at = hasEnded(subscription, billingNow())
      ? Math.min(lastUsedAt, (endOf(subscription) ?? Infinity) - SECOND)
      : billingNow();
    const sent = await ask(sendMeterEvent(meter.value, { identifier: id, customer, units, at }));
    const nobodyToBill = !sent.ok && !account.customer && isUnknownToStripe(sent.error);
    if (!sent.ok && !isRepeatedEvent(sent.error) && !nobodyToBill) return sent.error;
    await db.write(
      async (tx) => {
        if (!(await markReported(tx, subscriptionId, id, billingNow()))) return;
        await ensureJob(tx, "scan_customer", customer, now());
        await addJob(tx, "scan_customer", customer, now() + PREVIEW_LAG);
      },
      [lock.row("usage batches", subscriptionId)],
    );
  }
  return null;
}

export const reportUsageJob: JobHandler = {
  concurrency: 8,
  async run(services, job) {
    const { db, now } = services;
    const order = await findNewestEarlyInvoice(db.read, job.subject);
    // Sent now, it might be counted only after the early invoice has ended its period, and never billed.
    if (order?.state === "pending" && order.createdAt > now() - 2 * HOUR)
      return db.write((tx) => ensureJob(tx, "report_usage", job.subject, now() + MINUTE), NO_LOCK);
    const failure = await reportUsage(services, backgroundStripe(services, "job"), job.subject);
    return failure ? toJobFailure(failure) : undefined;
  },
};
