import type { Tx } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import { getAccount } from "@/db/queries/accounts/accounts";
import { addEarlyInvoice } from "@/db/queries/billing/early-invoices";
import {
  findSubscription,
  lockSubscription,
  type SubscriptionRow,
} from "@/db/queries/billing/subscriptions";
import { addAudit } from "@/db/queries/operators/audit";
import { addJob } from "@/db/queries/system/jobs";
import type { OperatorContext } from "@/lib/auth/sessions";
import { watchUsage } from "@/lib/plan/counted-usage";
import { reportUsage } from "@/lib/plan/report-usage";
import { newId } from "@/lib/platform/ids";
import { fail, ok, type Failure, type Result } from "@/lib/platform/messages";
import type { Money } from "@/lib/platform/money";
import { SECOND, sleep } from "@/lib/platform/time";
import { isOneOf, SCANNED_STATUSES } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { foregroundStripe } from "@/lib/stripe/ask";
import type { Answer, StripeFailure } from "@/lib/stripe/faults";
import { hasNoNextInvoice, previewInvoice } from "@/lib/stripe/invoices";
import { INVOICE_NOW, retrieveSubscription } from "@/lib/stripe/subscriptions";

/** What the operator confirms. It names the period, so that confirming twice ends only that one. */
export interface Quote {
  subscription: string;
  due: Money;
  periodStart: number;
  periodEnd: number;
}

function noPreview({ log }: OperatorContext, failure: StripeFailure): Failure {
  if (hasNoNextInvoice(failure)) return fail("nothing_to_invoice");
  log.warn({ fault: failure.fault }, `No preview for an early invoice: ${failure.message}`);
  return fail("stripe_unavailable");
}

/** The operator is waiting, so after a few seconds they are told to try again. */
async function awaitCounted(isCounted: () => Promise<Answer<boolean>>): Promise<Answer<boolean>> {
  for (let pause = SECOND / 4; ; pause *= 2) {
    const counted = await isCounted();
    if (!counted.ok || counted.value || pause > 2 * SECOND) return counted;
    await sleep(pause);
  }
}

export async function quoteEarlyInvoice(
  context: OperatorContext,
  subscription: string,
): Promise<Result<Quote>> {
  const stored = await findSubscription(context.db.read, subscription);
  const customer = stored && (await getAccount(context.db.read, stored.accountId)).customer;
  if (!customer) return fail("not_found");
  const { ask } = foregroundStripe(context);
  const unsent = await reportUsage(context, ask, subscription);
  if (unsent) return noPreview(context, unsent);
  const current = await ask(retrieveSubscription(subscription));
  if (!current.ok) return noPreview(context, current.error);
  if (current.value.status === "trialing") return fail("on_trial");
  const counted = await awaitCounted(await watchUsage(context, ask, current.value));
  if (!counted.ok) return noPreview(context, counted.error);
  if (!counted.value) return fail("usage_not_counted");
  const due = await ask(previewInvoice(customer, subscription, INVOICE_NOW));
  if (!due.ok) return noPreview(context, due.error);
  const { periodStart, periodEnd } = current.value;
  if (due.value.amount <= 0 || periodStart === null || periodEnd === null)
    return fail("nothing_to_invoice");
  return ok({ subscription, due: due.value, periodStart, periodEnd });
}

/** Whether an operator is offered an early invoice. A trial has nothing to bill, and can't restart its period. */
export const mayInvoiceEarly = ({ metered, status }: SubscriptionRow): boolean =>
  metered && status !== "trialing" && isOneOf(SCANNED_STATUSES, status);

export type Period = Pick<Quote, "subscription" | "periodStart">;

/** With an account named, the subscription must be that account's. */
export async function addOrder(
  { now }: Services,
  tx: Tx,
  { subscription, periodStart }: Period,
  orderedBy: string,
  owner?: string,
): Promise<Result<null>> {
  const { accountId, status } = (await lockSubscription(tx, subscription)) ?? {};
  if (!accountId || accountId !== (owner ?? accountId)) return fail("not_found");
  if (status === "trialing") return fail("on_trial");
  const id = newId("ein");
  if (
    !(await addEarlyInvoice(tx, {
      id,
      subscription,
      periodStart,
      state: "pending",
      orderedBy,
      createdAt: now(),
    }))
  )
    return fail("already_invoiced");
  await addJob(tx, "issue_early_invoice", id, now());
  await addAudit(
    tx,
    { actor: orderedBy, action: "early_invoice_ordered", subject: subscription, accountId },
    now(),
  );
  return ok(null);
}

export const orderEarlyInvoice = (
  context: OperatorContext,
  period: Period,
): Promise<Result<null>> =>
  context.db.write((tx) => addOrder(context, tx, period, context.operator.email), NO_LOCK);
