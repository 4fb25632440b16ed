/** Sends stored usage to Stripe. Its id is the event's identifier, so a second send counts nothing. */
import { getAccount } from "@/db/accounts";
import { addJob, ensureJob } from "@/db/jobs";
import { getSubscription } from "@/db/subscriptions";
import { getUsage, listUnreportedUsage, markReported, type Usage } from "@/db/usage";
import type { Handler } from "@/lib/jobs/handler";
import type { Services } from "@/lib/services";
import { patiently, type Ask } from "@/lib/stripe/ask";
import { setbackOf, type StripeFailure } from "@/lib/stripe/faults";
import { isRepeatedEvent, sendMeterEvent } from "@/lib/stripe/metering";
import { MINUTE } from "@/lib/time";
import { meterOf } from "./plan";

/** Stripe adds usage up in the background, so a preview may not show a jump at once. */
const PREVIEW_LAG = 5 * MINUTE;

async function report(services: Services, ask: Ask, usage: Usage): Promise<StripeFailure | null> {
  const { db, now, billingNow } = services;
  if (usage.reportedAt !== null || usage.subscription === null) return null;
  const { customer } = await getAccount(db.read, usage.accountId);
  const {
    meter: meterId,
    periodStart,
    periodEnd,
  } = await getSubscription(db.read, usage.subscription);
  if (!customer || !meterId) throw new Error(`The usage ${usage.id} has no Customer or no meter.`);
  const meter = await meterOf(services, ask, meterId);
  if (!meter.ok) return meter.error;

  // Usage stamped in a period that has been invoiced would never be billed. It goes into this one.
  const periodIsOpen =
    usage.createdAt >= (periodStart ?? 0) && billingNow() < (periodEnd ?? Infinity);
  const at = periodIsOpen ? usage.createdAt : billingNow();
  const sent = await ask(
    sendMeterEvent(meter.value, { identifier: usage.id, customer, units: usage.paidUnits, at }),
  );
  if (!sent.ok && !isRepeatedEvent(sent.error)) return sent.error;
  await db.write(async (tx) => {
    if (!(await markReported(tx, usage.id, now())) || !usage.jump) return;
    await ensureJob(tx, "scan_customer", customer, now());
    await addJob(tx, "scan_customer", customer, now() + PREVIEW_LAG);
  });
  return null;
}

/** Sends all of the subscription's usage that is still waiting, as before it is invoiced. */
export async function flushUsage(
  services: Services,
  ask: Ask,
  subscription: string,
): Promise<StripeFailure | null> {
  for (const usage of await listUnreportedUsage(services.db.read, subscription)) {
    const failure = await report(services, ask, usage);
    if (failure) return failure;
  }
  return null;
}

export const reportUsageJob: Handler = {
  concurrency: 8,
  async run(services, job) {
    const failure = await report(
      services,
      patiently(services, "job"),
      await getUsage(services.db.read, job.subject),
    );
    return failure ? setbackOf(failure) : undefined;
  },
};
