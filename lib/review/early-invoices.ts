import { getAccount } from "@/db/accounts";
import { addAudit } from "@/db/audit";
import type { Tx } from "@/db/connection";
import { addEarlyInvoice } from "@/db/early-invoices";
import { addJob } from "@/db/jobs";
import { findSubscription } from "@/db/subscriptions";
import type { Desk } from "@/lib/auth/sessions";
import { reportUsage } from "@/lib/billing/report-usage";
import { newId } from "@/lib/ids";
import { fail, ok, type Failure, type Result } from "@/lib/messages";
import type { Money } from "@/lib/money";
import type { Services } from "@/lib/services";
import { promptly } from "@/lib/stripe/ask";
import type { StripeFailure } from "@/lib/stripe/faults";
import { hasNoNextInvoice, previewInvoice } from "@/lib/stripe/invoices";
import { retrieveSubscription } from "@/lib/stripe/subscriptions";

/** What the operator confirms. It names the period, so that confirming twice ends only that one. */
export interface Quote {
  subscription: string;
  due: Money;
  periodStart: number;
  periodEnd: number;
}

function noPreview({ log }: Desk, failure: StripeFailure): Failure {
  if (hasNoNextInvoice(failure)) return fail("nothing_to_invoice");
  log.warn({ fault: failure.fault }, `No preview for an early invoice: ${failure.message}`);
  return fail("stripe_unavailable");
}

export async function quoteEarlyInvoice(desk: Desk, subscription: string): Promise<Result<Quote>> {
  const stored = await findSubscription(desk.db.read, subscription);
  const customer = stored && (await getAccount(desk.db.read, stored.accountId)).customer;
  if (!customer) return fail("not_found");
  const { ask } = promptly(desk);
  const unsent = await reportUsage(desk, ask, subscription);
  if (unsent) return noPreview(desk, unsent);
  const [current, due] = await Promise.all([
    ask(retrieveSubscription(subscription)),
    ask(previewInvoice(customer, subscription)),
  ]);
  if (!current.ok) return noPreview(desk, current.error);
  if (!due.ok) return noPreview(desk, due.error);
  const { periodStart, periodEnd } = current.value;
  if (due.value.amount <= 0 || periodStart === null || periodEnd === null)
    return fail("nothing_to_invoice");
  return ok({ subscription, due: due.value, periodStart, periodEnd });
}

export type Period = Pick<Quote, "subscription" | "periodStart">;

/** With an account named, the subscription must be that account's. */
export async function addOrder(
  { now }: Services,
  tx: Tx,
  { subscription, periodStart }: Period,
  orderedBy: string,
  owner?: string,
): Promise<Result<null>> {
  const accountId = (await findSubscription(tx, subscription))?.accountId;
  if (!accountId || accountId !== (owner ?? accountId)) return fail("not_found");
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

export const orderEarlyInvoice = (desk: Desk, period: Period): Promise<Result<null>> =>
  desk.db.write((tx) => addOrder(desk, tx, period, desk.operator.email));
