import { NO_LOCK } from "@/db/locks";
import { getAccount } from "@/db/queries/accounts/accounts";
import {
  getEarlyInvoice,
  updateEarlyInvoice,
  type EarlyInvoice,
} from "@/db/queries/billing/early-invoices";
import { lockSubscription } from "@/db/queries/billing/subscriptions";
import { ensureJob } from "@/db/queries/system/jobs";
import { must } from "@/db/rows";
import { MINUTE, SECOND } from "@/lib/platform/time";
import type { JobHandler, Services } from "@/lib/services";
import { backgroundStripe } from "@/lib/stripe/ask";
import { isLasting, toJobFailure, type StripeFailure } from "@/lib/stripe/faults";
import { INVOICE_NOW, retrieveSubscription, updateSubscription } from "@/lib/stripe/subscriptions";
import { writeOnce } from "@/lib/stripe/write-once";
import { watchUsage } from "./counted-usage";
import { reportUsage } from "./report-usage";

const ON_TRIAL: StripeFailure = {
  fault: "refused",
  status: null,
  message: "The subscription is on a trial.",
};

async function issue(
  services: Services,
  { id, subscription, periodStart, createdAt }: EarlyInvoice,
): Promise<StripeFailure | "uncounted" | null> {
  const ask = backgroundStripe(services, "job");
  const current = await ask(retrieveSubscription(subscription));
  if (!current.ok) return current.error;
  // The period has been invoiced: by an earlier try whose reply was lost, or by its renewal.
  if (current.value.periodStart !== periodStart) return null;
  if (current.value.status === "trialing") return ON_TRIAL;
  // Later usage goes on the next invoice, or a busy customer would keep this one waiting for ever.
  const isFresh = createdAt > services.now() - MINUTE;
  const unsent = isFresh && (await reportUsage(services, ask, subscription));
  if (unsent) return unsent;
  const isCounted = await watchUsage(services, ask, current.value);
  const counted = await isCounted();
  if (!counted.ok) return counted.error;
  if (!counted.value) return "uncounted";
  const request = updateSubscription(subscription, INVOICE_NOW);
  const issued = await writeOnce(
    services,
    { name: `early-invoice:${id}`, request },
    { pace: () => services.pacer.turn("job") },
  );
  return issued.ok ? null : issued.error;
}

/** Carries out an operator's order. An invoice can't be undone, so nothing else orders one. */
export const issueEarlyInvoiceJob: JobHandler = {
  concurrency: 2,
  async run(services, job) {
    const { db, now } = services;
    const order = await getEarlyInvoice(db.read, job.subject);
    if (order.state !== "pending") return;
    const failure = await issue(services, order);
    if (failure === "uncounted")
      return db.write(
        (tx) => ensureJob(tx, "issue_early_invoice", order.id, now() + 5 * SECOND),
        NO_LOCK,
      );
    // A key without the permission won't get it while the operator waits, and a later try would surprise them.
    if (failure && !isLasting(failure)) return toJobFailure(failure);
    await db.write(async (tx) => {
      const { accountId } = must(await lockSubscription(tx, order.subscription));
      await updateEarlyInvoice(tx, order.id, {
        state: failure ? "failed" : "issued",
        error: failure?.message,
      });
      const { customer } = await getAccount(tx, accountId);
      await ensureJob(tx, "report_usage", order.subscription, now());
      if (customer) await ensureJob(tx, "sync_customer", customer, now());
    }, NO_LOCK);
  },
};
