import type Stripe from "stripe";
import { z } from "zod";
import type { Money } from "@/lib/money";
import type { Request } from "./client";
import type { StripeFailure } from "./faults";
import { Currency, Id, IdOrObject, JustId, orNull, pageOf, pathTo, Time } from "./shapes";

const Preview = z
  .object({ amount_due: z.int(), currency: Currency })
  .transform(({ amount_due, currency }) => ({ amount: amount_due, currency }));

/** What the subscription's next invoice would ask for today. */
export const previewInvoice = (customer: string, subscription: string): Request<Money> => ({
  method: "POST",
  path: "/v1/invoices/create_preview",
  params: { customer, subscription } satisfies Stripe.InvoiceCreatePreviewParams,
  reply: Preview,
});

// By its code alone: Stripe doesn't document the status.
export const hasNoNextInvoice = ({ code }: StripeFailure): boolean =>
  code === "invoice_upcoming_none";

export interface Invoice {
  id: string;
  subscription: string | null;
  status: string | null;
  /** Whether Stripe has tried to charge it. */
  attempted: boolean;
  /** Before any credit. */
  total: number;
  amountDue: number;
  currency: string;
  hostedUrl: string | null;
  periodStart: number | null;
  createdAt: number;
  paidAt: number | null;
}

const InvoiceList = pageOf(
  z
    .object({
      id: Id,
      status: orNull(z.string()),
      attempt_count: orNull(z.int()),
      total: orNull(z.int()),
      amount_due: z.int(),
      currency: Currency,
      // It becomes a link on the customer's page.
      hosted_invoice_url: orNull(z.url({ protocol: /^https$/ })).catch(null),
      period_start: orNull(Time),
      created: Time,
      status_transitions: orNull(z.object({ paid_at: orNull(Time) })),
      parent: orNull(
        z.object({ subscription_details: orNull(z.object({ subscription: IdOrObject })) }),
      ),
    })
    .transform((wire): Invoice => ({
      id: wire.id,
      subscription: wire.parent?.subscription_details?.subscription ?? null,
      status: wire.status,
      attempted: (wire.attempt_count ?? 0) > 0,
      total: wire.total ?? wire.amount_due,
      amountDue: wire.amount_due,
      currency: wire.currency,
      hostedUrl: wire.hosted_invoice_url,
      periodStart: wire.period_start,
      createdAt: wire.created,
      paidAt: wire.status === "paid" ? (wire.status_transitions?.paid_at ?? wire.created) : null,
    })),
).transform(({ items }) => items);

/** The Customer's newest hundred. */
export const listInvoices = (customer: string): Request<Invoice[]> => ({
  method: "GET",
  path: "/v1/invoices",
  params: { customer, limit: 100 } satisfies Stripe.InvoiceListParams,
  reply: InvoiceList,
});

/** The newest invoice for which money was really paid; one for nothing counts as paid too. */
export const findLastPaidInvoice = (
  customer: string,
  subscription: string,
): Request<Invoice | null> => ({
  method: "GET",
  path: "/v1/invoices",
  params: { customer, subscription, status: "paid", limit: 3 } satisfies Stripe.InvoiceListParams,
  reply: InvoiceList.transform((invoices) => invoices.find(({ total }) => total > 0) ?? null),
});

export const payInvoice = (id: string, paymentMethod: string): Request<string> => ({
  method: "POST",
  path: pathTo`/v1/invoices/${id}/pay`,
  params: { payment_method: paymentMethod, off_session: true } satisfies Stripe.InvoicePayParams,
  reply: JustId,
});
