import { getAccount } from "@/db/accounts";
import { addEarlyInvoice } from "@/db/early-invoices";
import { addJob } from "@/db/jobs";
import { findSubscription } from "@/db/subscriptions";
import type { Desk } from "@/lib/auth/sessions";
import { reportUsage } from "@/lib/billing/report-usage";
import { newId } from "@/lib/ids";
import { fail, ok, type Failure, type Result } from "@/lib/messages";
import type { Money } from "@/lib/money";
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

export function orderEarlyInvoice(
  { db, now, operator }: Desk,
  { subscription, periodStart }: Pick<Quote, "subscription" | "periodStart">,
): Promise<Result<null>> {
  return db.write(async (tx) => {
    if (!(await findSubscription(tx, subscription))) return fail("not_found");
    const id = newId("ein");
    const order = {
      id,
      subscription,
      periodStart,
      state: "pending",
      orderedBy: operator.email,
      createdAt: now(),
    } as const;
    if (!(await addEarlyInvoice(tx, order))) return fail("already_invoiced");
    await addJob(tx, "issue_early_invoice", id, now());
    return ok(null);
  });
}
