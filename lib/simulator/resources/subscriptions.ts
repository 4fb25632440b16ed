import { z } from "zod";
import { issueInvoice, periodEnd } from "../billing-cycle";
import { ApiError, invalid } from "../errors";
import type { Subscription, SubscriptionItem } from "../objects";
import { Bool, Int, listPage, Meta, Paging, retrieve, route, Text, type Route } from "../route";
import { newStripeId, type Store } from "../store";
import { ownMethod } from "./customers";

const STATUSES = [
  "incomplete",
  "incomplete_expired",
  "trialing",
  "active",
  "past_due",
  "unpaid",
  "paused",
  "canceled",
] as const;

function newItem(
  store: Store,
  wanted: { price: string; quantity?: number },
  index: number,
  trialDays?: number,
): SubscriptionItem {
  const price = store.get("price", wanted.price, `items[${index}][price]`);
  const metered = price.recurring.usage_type === "metered";
  if (metered && wanted.quantity !== undefined) {
    throw invalid(`items[${index}][quantity]`, "A metered price takes no quantity.");
  }
  const start = store.now();
  return {
    id: newStripeId("si"),
    object: "subscription_item",
    price,
    ...(!metered && { quantity: wanted.quantity ?? 1 }),
    current_period_start: start,
    current_period_end: trialDays ? start + trialDays * 86_400 : periodEnd(start, price),
  };
}

function uncancelled(store: Store, id: string): Subscription {
  const subscription = store.get("subscription", id);
  if (subscription.status !== "canceled") return subscription;
  throw new ApiError(400, { message: "A canceled subscription can't be changed." });
}

export const subscriptionRoutes: Route[] = [
  route(
    "POST /v1/subscriptions",
    {
      customer: Text,
      items: z.array(z.strictObject({ price: Text, quantity: Int.optional() })).min(1),
      default_payment_method: z.string().default(""),
      trial_period_days: Int.optional(),
      metadata: Meta,
    },
    ({ store, params }) => {
      const { id: customer } = store.get("customer", params.customer, "customer");
      const items = params.items.map((item, index) =>
        newItem(store, item, index, params.trial_period_days),
      );
      const subscription: Subscription = {
        id: newStripeId("sub"),
        object: "subscription",
        livemode: false,
        created: store.now(),
        customer,
        currency: items[0]?.price.currency ?? "",
        status: params.trial_period_days ? "trialing" : "active",
        default_payment_method: ownMethod(
          store,
          customer,
          params.default_payment_method,
          "default_payment_method",
        ),
        default_source: null,
        cancel_at_period_end: false,
        latest_invoice: null,
        items: { object: "list", data: items, has_more: false },
        metadata: params.metadata,
      };
      // In flexible billing mode, a start with only metered items makes no invoice.
      if (subscription.status === "active" && items.some((item) => item.quantity !== undefined)) {
        issueInvoice(store, subscription, "subscription_create", store.now(), true);
      }
      return store.save(subscription, "customer.subscription.created");
    },
  ),

  route(
    "GET /v1/subscriptions",
    { ...Paging, customer: Text.optional(), status: z.enum([...STATUSES, "all"]).optional() },
    ({ store, params }) =>
      listPage(store, "subscription", params, ({ status }) =>
        params.status ? params.status === "all" || params.status === status : status !== "canceled",
      ),
  ),

  retrieve("/v1/subscriptions", "subscription"),

  route(
    "POST /v1/subscriptions/:id",
    {
      billing_cycle_anchor: z.strictObject({ type: z.enum(["now", "unchanged"]) }).optional(),
      proration_behavior: z.enum(["always_invoice", "create_prorations", "none"]).optional(),
      cancel_at_period_end: Bool.optional(),
      default_payment_method: z.string().optional(),
      metadata: Meta,
    },
    ({ store, id, params }) => {
      const subscription = uncancelled(store, id);
      subscription.cancel_at_period_end =
        params.cancel_at_period_end ?? subscription.cancel_at_period_end;
      Object.assign(subscription.metadata, params.metadata);
      if (params.default_payment_method !== undefined) {
        subscription.default_payment_method = ownMethod(
          store,
          subscription.customer,
          params.default_payment_method,
          "default_payment_method",
        );
      }
      if (params.billing_cycle_anchor?.type === "now") {
        // Guess: the invoice holds usage sent a moment ago, and is charged at once.
        issueInvoice(store, subscription, "subscription_update", store.now(), true);
      }
      return store.save(subscription, "customer.subscription.updated");
    },
  ),

  route(
    "DELETE /v1/subscriptions/:id",
    { invoice_now: Bool.default(false) },
    ({ store, id, params }) => {
      const subscription: Subscription = { ...uncancelled(store, id), status: "canceled" };
      if (params.invoice_now)
        issueInvoice(store, subscription, "subscription_cycle", store.now(), false);
      return store.save(subscription, "customer.subscription.deleted");
    },
  ),
];
