import type Stripe from "stripe";
import { z } from "zod";
import type { Money } from "@/lib/money";
import type { Request } from "./client";
import { Id, orNull } from "./shapes";

// Pinned: the version at which Stripe documents `non_payment_abuse` on this call.
const API_VERSION = "2026-03-25.dahlia";

export interface PaymentEvaluation {
  id: string;
  /** The level of `non_payment_abuse` as Stripe sent it, or null if there is no such signal. */
  level: string | null;
}

const Reply = z
  .object({
    id: Id,
    signals: orNull(
      z.object({ non_payment_abuse: orNull(z.object({ risk_level: orNull(z.string()) })) }),
    ),
  })
  .transform(({ id, signals }) => ({ id, level: signals?.non_payment_abuse?.risk_level ?? null }));

/** Asks how likely a renewal, charged to a card while the customer is away, is to go unpaid. */
export const evaluateRenewal = (
  customer: string,
  paymentMethod: string,
  due: Money,
): Request<PaymentEvaluation> => ({
  method: "POST",
  path: "/v1/radar/payment_evaluations",
  apiVersion: API_VERSION,
  params: {
    customer_details: { customer },
    payment_details: {
      amount: due.amount,
      currency: due.currency,
      payment_method_details: { payment_method: paymentMethod },
      money_movement_details: {
        money_movement_type: "card",
        card: { customer_presence: "off_session", payment_type: "recurring" },
      },
    },
  } satisfies Stripe.Radar.PaymentEvaluationCreateParams,
  reply: Reply,
});
