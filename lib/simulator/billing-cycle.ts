/** Periods, invoices and their collection. */
import type { CardProblem, Invoice, Price, Subscription, SubscriptionItem } from "./objects";
import { newStripeId, type Store } from "./store";
import { AUTHENTICATION_REQUIRED, declineOf, needsAuthentication } from "./test-cards";

/** Stripe's minimum is about USD 0.50. Here it is 50 minor units of any currency. */
export const MINIMUM_CHARGE = 50;

export function periodEnd(start: number, { recurring: { interval } }: Price): number {
  if (interval === "day" || interval === "week")
    return start + (interval === "day" ? 1 : 7) * 86_400;
  const end = new Date(start * 1000);
  const day = end.getUTCDate();
  end.setUTCMonth(end.getUTCMonth() + (interval === "month" ? 1 : 12));
  // 31 January renews on the last day of February, not in March.
  if (end.getUTCDate() !== day) end.setUTCDate(0);
  return end.getTime() / 1000;
}

const UNBILLED = "customer = ? and event_name = ? and billed = 0 and at >= ? and at < ?";

/** Usage that is stamped before the period began has missed its invoice, and is never billed. */
function usageOf(store: Store, { customer }: Subscription, item: SubscriptionItem): unknown[] {
  const { event_name } = store.get("billing.meter", item.price.recurring.meter ?? "");
  return [customer, event_name, item.current_period_start, item.current_period_end];
}

function cost(
  store: Store,
  subscription: Subscription,
  item: SubscriptionItem,
  renews: boolean,
): number {
  const unit = Number(item.price.unit_amount_decimal);
  if (item.price.recurring.usage_type === "licensed")
    return renews ? Math.round(unit * (item.quantity ?? 1)) : 0;
  if (subscription.status === "trialing") return 0;
  const used = store.sql<{ n: number | null }>(
    `select sum(value) as n from usage where ${UNBILLED}`,
  );
  return Math.round(unit * (used.get(...usageOf(store, subscription, item))?.n ?? 0));
}

/** The next invoice as of now: this period's usage and, if it renews, the next period's fees. */
export function draftInvoice(store: Store, subscription: Subscription, renews: boolean): Invoice {
  const items = subscription.items.data;
  const total = items.reduce((sum, item) => sum + cost(store, subscription, item, renews), 0);
  const { balance } = store.get("customer", subscription.customer);
  // Credit that is left over, and a sum too small to charge, stay on the balance.
  const due = total + balance >= MINIMUM_CHARGE ? total + balance : 0;
  return {
    id: newStripeId("upcoming_in"),
    object: "invoice",
    livemode: false,
    created: items[0]?.current_period_end ?? store.now(),
    customer: subscription.customer,
    currency: subscription.currency,
    status: "draft",
    billing_reason: "upcoming",
    total,
    starting_balance: balance,
    ending_balance: total + balance - due,
    amount_due: due,
    amount_paid: 0,
    amount_remaining: due,
    attempt_count: 0,
    period_start: items[0]?.current_period_start ?? 0,
    period_end: items[0]?.current_period_end ?? 0,
    hosted_invoice_url: null,
    status_transitions: { paid_at: null },
    parent: {
      type: "subscription_details",
      subscription_details: { subscription: subscription.id },
    },
  };
}

function chargeProblem(
  store: Store,
  subscription: Subscription,
  chosen?: string,
): CardProblem | null {
  const customer = store.get("customer", subscription.customer);
  const id =
    chosen ??
    subscription.default_payment_method ??
    subscription.default_source ??
    customer.invoice_settings.default_payment_method ??
    customer.default_source;
  if (!id)
    return {
      type: "card_error",
      code: "missing",
      message: "The customer has no payment method to charge.",
    };
  const method = store.get("payment_method", id);
  return (
    declineOf(method, "charge") ?? (needsAuthentication(method) ? AUTHENTICATION_REQUIRED : null)
  );
}

/** Tries to charge an open invoice, and moves the subscription's status with the result. */
export function collect(
  store: Store,
  invoice: Invoice,
  subscription: Subscription,
  paymentMethod?: string,
): CardProblem | null {
  const problem = invoice.amount_due > 0 ? chargeProblem(store, subscription, paymentMethod) : null;
  if (invoice.amount_due > 0) invoice.attempt_count += 1;
  if (!problem) {
    Object.assign(invoice, {
      status: "paid",
      amount_paid: invoice.amount_due,
      amount_remaining: 0,
    });
    invoice.status_transitions.paid_at = store.now();
  }
  store.save(invoice, problem ? "invoice.payment_failed" : "invoice.paid");
  if (subscription.status !== "canceled" && subscription.latest_invoice === invoice.id) {
    const unpaid = invoice.billing_reason === "subscription_create" ? "incomplete" : "past_due";
    subscription.status = problem ? unpaid : "active";
  }
  return problem;
}

/** Bills the subscription up to `at`. The caller saves the subscription. */
export function issueInvoice(
  store: Store,
  subscription: Subscription,
  reason: string,
  at: number,
  renews: boolean,
): void {
  const id = newStripeId("in");
  const invoice: Invoice = {
    ...draftInvoice(store, subscription, renews),
    id,
    created: at,
    period_end: at,
    status: "open",
    billing_reason: reason,
    hosted_invoice_url: `https://invoice.stripe.invalid/${id}`,
  };
  store.save({ ...store.get("customer", subscription.customer), balance: invoice.ending_balance });
  for (const item of subscription.items.data) {
    if (item.price.recurring.usage_type === "metered") {
      store
        .sql(`update usage set billed = 1 where ${UNBILLED}`)
        .run(...usageOf(store, subscription, item));
    }
    if (renews)
      Object.assign(item, {
        current_period_start: at,
        current_period_end: periodEnd(at, item.price),
      });
  }
  subscription.latest_invoice = id;
  collect(store, invoice, subscription);
}

/** Ends every period that the simulated clock has passed. */
export function renewDueSubscriptions(store: Store): void {
  const oldest = store.sql<{ id: string; due_at: number }>(
    "select id, due_at from objects where due_at <= ? order by due_at limit 1",
  );
  for (let due; (due = oldest.get(store.now()));) {
    const subscription = store.get("subscription", due.id);
    const ends = subscription.cancel_at_period_end;
    if (ends) subscription.status = "canceled";
    issueInvoice(store, subscription, "subscription_cycle", due.due_at, !ends);
    store.save(subscription, `customer.subscription.${ends ? "deleted" : "updated"}`);
  }
}

export function advanceClock(store: Store, seconds: number): void {
  store.atomically(() => {
    store.set("clockOffset", store.setting("clockOffset") + Math.max(0, Math.ceil(seconds)));
    renewDueSubscriptions(store);
  });
}

export function secondsToLastRenewal(store: Store): number {
  const last = store.sql<{ at: number | null }>("select max(due_at) as at from objects").get()?.at;
  return (last ?? store.now()) - store.now();
}
