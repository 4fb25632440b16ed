/** Keeps our copies of Stripe's subscriptions. */
import type { Tx } from "@/db/connection";
import { accountForCustomer } from "@/db/queries/accounts/accounts";
import {
  addSubscription,
  findSubscription,
  lockSubscription,
  updateSubscription,
  type SubscriptionRow,
} from "@/db/queries/billing/subscriptions";
import { ensureJob } from "@/db/queries/system/jobs";
import { setMeta } from "@/db/queries/system/meta";
import { isPriced, NO_PRICING, Pricing } from "@/lib/platform/pricing";
import type { Services } from "@/lib/services";
import type { Ask } from "@/lib/stripe/ask";
import { idOf } from "@/lib/stripe/customers";
import { isLasting, type StripeFailure } from "@/lib/stripe/faults";
import { getPrice, type Price } from "@/lib/stripe/metering";
import type { Subscription } from "@/lib/stripe/subscriptions";

const isBehind = (status: string): boolean => status === "past_due" || status === "unpaid";

/** Its metered price, if it is a subscription to our own plan. */
const planPriceOf = ({ config }: Services, { prices, madeHere }: Subscription): Price | undefined =>
  prices.find(({ id, metered }) => metered && (madeHere || id === config.priceId));

/** In the subscription's own currency: as Stripe sent it, or else as we have it for the same price. */
function pricingOf(plan: Price, currency: string | null, stored: SubscriptionRow | null): Pricing {
  const sent = plan.pricings[currency ?? ""];
  if (sent && isPriced(sent)) return sent;
  return stored && stored.price === plan.id ? Pricing.parse(stored) : NO_PRICING;
}

/** Stripe lists a subscription without its price's tiers and other currencies, so those are read once. */
export async function completePricing(
  services: Services,
  ask: Ask,
  subscription: Subscription,
): Promise<StripeFailure | null> {
  const { id, currency } = subscription;
  const plan = planPriceOf(services, subscription);
  if (!plan?.id || !currency) return null;
  if (isPriced(pricingOf(plan, currency, await findSubscription(services.db.read, id))))
    return null;
  const price = await ask(getPrice(plan.id, currency === plan.currency ? undefined : currency));
  if (price.ok) plan.pricings = price.value.pricings;
  return price.ok || isLasting(price.error) ? null : price.error;
}

/** Returns the copy as it was before. `readAt` keeps an older read from landing on a newer one. */
export async function mirrorSubscription(
  services: Services,
  tx: Tx,
  accountId: string,
  subscription: Subscription,
  readAt: number,
): Promise<SubscriptionRow | null> {
  const { id, status, metered, currency, periodStart, periodEnd, paymentMethod } = subscription;
  // It may be another account's, whose replaced Customer this one has been given.
  const before = await lockSubscription(tx, id);
  if (before && before.readAt > readAt) return before;
  const plan = planPriceOf(services, subscription);
  const copy = {
    accountId,
    status,
    metered,
    currency,
    // Kept when the plan's price changes, since usage may still be waiting for its meter.
    meter: plan?.meter ?? before?.meter ?? null,
    price: plan?.id ?? null,
    ...(plan ? pricingOf(plan, currency, before) : NO_PRICING),
    periodStart,
    periodEnd,
    cancelAtPeriodEnd: subscription.cancelAtPeriodEnd,
    endsAt: subscription.endsAt,
    paymentMethod: paymentMethod && idOf(paymentMethod),
    latestInvoice: subscription.latestInvoice ?? null,
    readAt,
  };
  await (before ? updateSubscription(tx, id, copy) : addSubscription(tx, { id, ...copy }));
  if (plan && before && before.status !== status && status === "canceled")
    await ensureJob(tx, "bill_last_usage", id, services.now());
  return before;
}

/**
 * Stores what a run has listed, and has the Customer refetched where an invoice may have changed.
 * This is what keeps an installation without webhooks up to date.
 */
export async function mirrorListed(
  services: Services,
  tx: Tx,
  subscription: Subscription,
  readAt: number,
): Promise<void> {
  const { customer, status, latestInvoice = null } = subscription;
  const account = await accountForCustomer(
    tx,
    typeof customer === "string" ? { id: customer } : customer,
    services.now(),
  );
  const before = await mirrorSubscription(services, tx, account.id, subscription, readAt);
  const changed = before
    ? before.status !== status || before.latestInvoice !== latestInvoice
    : isBehind(status) || account.kind === "form";
  if (changed && before && before.readAt <= readAt)
    await setMeta(tx, "webhook_missed_at", String(services.now()));
  const plan = account.kind === "form" ? planPriceOf(services, subscription) : undefined;
  const unpriced = plan && !isPriced(pricingOf(plan, subscription.currency, before));
  if (changed || unpriced) await ensureJob(tx, "sync_customer", idOf(customer), services.now());
}
