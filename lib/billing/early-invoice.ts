import { getAccount } from "@/db/accounts";
import { getEarlyInvoice, updateEarlyInvoice, type EarlyInvoice } from "@/db/early-invoices";
import { ensureJob } from "@/db/jobs";
import { getSubscription } from "@/db/subscriptions";
import type { Handler } from "@/lib/jobs/handler";
import type { Services } from "@/lib/services";
import { patiently } from "@/lib/stripe/ask";
import { setbackOf, type StripeFailure } from "@/lib/stripe/faults";
import { invoiceNow, retrieveSubscription } from "@/lib/stripe/subscriptions";
import { writeOnce } from "@/lib/stripe/write-once";
import { reportUsage } from "./report-usage";

async function issue(
  services: Services,
  { id, subscription, periodStart }: EarlyInvoice,
): Promise<StripeFailure | null> {
  const ask = patiently(services, "job");
  const current = await ask(retrieveSubscription(subscription));
  if (!current.ok) return current.error;
  // The period has been invoiced: by an earlier try whose reply was lost, or by its renewal.
  if (current.value.periodStart !== periodStart) return null;
  const unsent = await reportUsage(services, ask, subscription);
  if (unsent) return unsent;
  const write = { name: `early-invoice:${id}`, request: invoiceNow(subscription) };
  const issued = await writeOnce(services, write, { pace: () => services.pacer.turn("job") });
  return issued.ok ? null : issued.error;
}

/** Carries out an operator's order. An invoice can't be undone, so nothing else orders one. */
export const issueEarlyInvoiceJob: Handler = {
  concurrency: 2,
  async run(services, job) {
    const { db, now } = services;
    const order = await getEarlyInvoice(db.read, job.subject);
    if (order.state !== "pending") return;
    const failure = await issue(services, order);
    // A key without the permission won't get it while the operator waits, and a later try would surprise them.
    if (failure && failure.fault !== "refused" && failure.fault !== "not_permitted")
      return setbackOf(failure);
    await db.write(async (tx) => {
      await updateEarlyInvoice(tx, order.id, {
        state: failure ? "failed" : "issued",
        error: failure?.message,
      });
      const { customer } = await getAccount(
        tx,
        (await getSubscription(tx, order.subscription)).accountId,
      );
      if (customer) await ensureJob(tx, "sync_customer", customer, now());
    });
  },
};
