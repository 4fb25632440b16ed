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
import { Id, orNull, pageOf, Time, type Page } from "./shapes";

export interface Subscription {
  id: string;
  status: string;
  customer: Customer | string;
  /** Its own. Without one, Stripe charges the customer's. */
  paymentMethod: PaymentMethodRef;
  metered: boolean;
  periodEnd: number | null;
}

/** One odd subscription must not hide the other ninety-nine on its page. */
export interface UnreadableSubscription {
  id: string;
  customer: string;
  unreadable: true;
}

const Item = z.object({
  current_period_end: orNull(Time),
  price: orNull(z.object({ recurring: orNull(z.object({ usage_type: orNull(z.string()) })) })),
});

const SubscriptionShape: z.ZodType<Subscription> = z
  .object({
    id: Id,
    status: z.string(),
    customer: z.union([Id, CustomerShape]),
    default_payment_method: PaymentMethodRefShape,
    default_source: SourceShape,
    items: z.object({ data: z.array(Item) }),
  })
  .transform(({ id, status, customer, default_payment_method, default_source, items }) => {
    // The period is on the items. Where theirs differ, the first to end brings the next invoice.
    const ends = items.data.flatMap((item) => item.current_period_end ?? []);
    return {
      id,
      status,
      customer,
      paymentMethod: default_payment_method ?? default_source,
      metered: items.data.some((item) => item.price?.recurring?.usage_type === "metered"),
      periodEnd: ends.length > 0 ? Math.min(...ends) : null,
    };
  });

const UnreadableShape: z.ZodType<UnreadableSubscription> = z
  .object({ id: Id, customer: z.union([Id, z.object({ id: Id }).transform(({ id }) => id)]) })
  .transform((known) => ({ ...known, unreadable: true as const }));

export type ListedSubscription = Subscription | UnreadableSubscription;

/** A page of those that aren't cancelled, expanded so that a scan needs no further reads. */
export const listSubscriptions = (after: string | null): Request<Page<ListedSubscription>> => ({
  method: "GET",
  path: "/v1/subscriptions",
  params: {
    limit: 100,
    expand: [
      "data.customer",
      "data.default_payment_method",
      "data.customer.invoice_settings.default_payment_method",
    ],
    ...(after !== null && { starting_after: after }),
  } satisfies Stripe.SubscriptionListParams,
  reply: pageOf(z.union([SubscriptionShape, UnreadableShape])),
});
