import type Stripe from "stripe";
import { z } from "zod";
import type { Money } from "@/lib/money";
import type { Request } from "./client";
import type { StripeFailure } from "./faults";
import { Currency, pageOf, Time } from "./shapes";

/** What the subscription's next invoice would ask for today. */
export const previewInvoice = (customer: string, subscription: string): Request<Money> => ({
  method: "POST",
  path: "/v1/invoices/create_preview",
  params: { customer, subscription } satisfies Stripe.InvoiceCreatePreviewParams,
  reply: z
    .object({ amount_due: z.int(), currency: Currency })
    .transform(({ amount_due, currency }) => ({ amount: amount_due, currency })),
});

// By its code alone: Stripe doesn't document the status.
export const hasNoNextInvoice = ({ code }: StripeFailure): boolean =>
  code === "invoice_upcoming_none";

export interface PaidInvoice extends Money {
  createdAt: number;
}

/** The newest invoice for which money was really paid; one for nothing counts as paid too. */
export const findLastPaidInvoice = (
  customer: string,
  subscription: string,
): Request<PaidInvoice | null> => ({
  method: "GET",
  path: "/v1/invoices",
  params: { customer, subscription, status: "paid", limit: 3 } satisfies Stripe.InvoiceListParams,
  reply: pageOf(z.object({ amount_paid: z.int(), currency: Currency, created: Time })).transform(
    ({ items }) => {
      const paid = items.find(({ amount_paid }) => amount_paid > 0);
      return paid
        ? { amount: paid.amount_paid, currency: paid.currency, createdAt: paid.created }
        : null;
    },
  ),
});
