import type Stripe from "stripe";
import { z } from "zod";
import type { Request } from "./client";
import {
  CustomerShape,
  PaymentMethodRefShape,
  SourceShape,
  type Customer,
  type PaymentMethodRef,
} from "./customers";
import { PriceShape, type Price } from "./metering";
import { Fields, Id, IdOrObject, JustId, orNull, pageOf, pathTo, Time, type Page } from "./shapes";

export interface Subscription {
  id: string;
  status: string;
  customer: Customer | string;
  /** Its own. Without one, Stripe charges the customer's. */
  paymentMethod: PaymentMethodRef;
  prices: Price[];
  metered: boolean;
  /** Whether our customer area made it. */
  madeHere: boolean;
  periodStart: number | null;
  periodEnd: number | null;
  cancelAtPeriodEnd: boolean;
  /** Null if it has had none; undefined if Stripe didn't say. */
  latestInvoice?: string | null;
}

/** One odd subscription must not hide the other ninety-nine on its page. */
export interface UnreadableSubscription {
  id: string;
  customer: string;
  unreadable: true;
}

export type ListedSubscription = Subscription | UnreadableSubscription;

export const isReadable = (listed: ListedSubscription): listed is Subscription =>
  !("unreadable" in listed);

const Item = z.object({
  current_period_start: orNull(Time),
  current_period_end: orNull(Time),
  price: orNull(PriceShape),
});

const SubscriptionShape: z.ZodType<Subscription> = z
  .object({
    id: Id,
    status: z.string(),
    customer: z.union([Id, CustomerShape]),
    default_payment_method: PaymentMethodRefShape,
    default_source: SourceShape,
    cancel_at_period_end: orNull(z.boolean()),
    latest_invoice: IdOrObject.nullish(),
    metadata: Fields,
    items: z.object({ data: z.array(Item) }),
  })
  .transform((wire) => {
    // The period is on the items. Where theirs differ, the first to end brings the next invoice.
    const [next] = wire.items.data.toSorted(
      (a, b) => (a.current_period_end ?? Infinity) - (b.current_period_end ?? Infinity),
    );
    const prices = wire.items.data.flatMap(({ price }) => price ?? []);
    return {
      id: wire.id,
      status: wire.status,
      customer: wire.customer,
      paymentMethod: wire.default_payment_method ?? wire.default_source,
      prices,
      metered: prices.some(({ metered }) => metered),
      madeHere: "gatehouse_account" in wire.metadata,
      periodStart: next?.current_period_start ?? null,
      periodEnd: next?.current_period_end ?? null,
      cancelAtPeriodEnd: wire.cancel_at_period_end ?? false,
      latestInvoice: wire.latest_invoice,
    };
  });

const UnreadableShape: z.ZodType<UnreadableSubscription> = z
  .object({ id: Id, customer: IdOrObject })
  .transform((known) => ({ ...known, unreadable: true as const }));

const PageShape = pageOf(z.union([SubscriptionShape, UnreadableShape]));

/** A page of those that aren't cancelled, expanded so that a scan needs no further reads. */
export const listSubscriptions = (
  after: string | null,
  customer?: string,
): Request<Page<ListedSubscription>> => ({
  method: "GET",
  path: "/v1/subscriptions",
  params: {
    limit: 100,
    expand: [
      "data.customer",
      "data.default_payment_method",
      "data.customer.invoice_settings.default_payment_method",
    ],
    ...(customer && { customer }),
    ...(after !== null && { starting_after: after }),
  } satisfies Stripe.SubscriptionListParams,
  reply: PageShape,
});

/** A page of one Customer's, cancelled ones too. */
export const listSubscriptionsEver = (
  customer: string,
  after: string | null,
): Request<Page<ListedSubscription>> => ({
  method: "GET",
  path: "/v1/subscriptions",
  params: {
    customer,
    status: "all",
    limit: 100,
    ...(after !== null && { starting_after: after }),
  } satisfies Stripe.SubscriptionListParams,
  reply: PageShape,
});

export const retrieveSubscription = (id: string): Request<Subscription> => ({
  method: "GET",
  path: pathTo`/v1/subscriptions/${id}`,
  reply: SubscriptionShape,
});

/** A metered item takes no quantity. */
export const createSubscription = (
  customer: string,
  price: string,
  accountId: string,
): Request<string> => ({
  method: "POST",
  path: "/v1/subscriptions",
  params: {
    customer,
    items: [{ price }],
    metadata: { gatehouse_account: accountId },
  } satisfies Stripe.SubscriptionCreateParams,
  reply: JustId,
});

export const updateSubscription = (
  id: string,
  params: Stripe.SubscriptionUpdateParams,
): Request<string> => ({
  method: "POST",
  path: pathTo`/v1/subscriptions/${id}`,
  params,
  reply: JustId,
});

/** Bills the usage so far, and restarts the period. */
export const invoiceNow = (id: string): Request<string> =>
  updateSubscription(id, {
    billing_cycle_anchor: { type: "now" },
    proration_behavior: "always_invoice",
  });
