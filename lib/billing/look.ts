/** One look at one subscription's next invoice. It asks Stripe, and stores nothing. */
import type { Exchange } from "@/db/stripe-calls";
import type { Money } from "@/lib/money";
import type { Services } from "@/lib/services";
import {
  getCustomer,
  getPaymentMethod,
  type Customer,
  type PaymentMethod,
} from "@/lib/stripe/customers";
import {
  findLastPaidInvoice,
  hasNoNextInvoice,
  previewInvoice,
  type PaidInvoice,
} from "@/lib/stripe/invoices";
import { patiently, type Ask } from "@/lib/stripe/patient";
import { evaluateRenewal } from "@/lib/stripe/payment-evaluations";
import type { ListedSubscription, Subscription } from "@/lib/stripe/subscriptions";
import { isOneOf, RISK_LEVELS, type RiskLevel, type ScanStatus } from "@/lib/words";

/** What has been learnt so far. A look that ends early keeps it. */
interface Facts {
  subscription: string;
  customer: string;
  /** Undefined if the Customer could not be read. */
  email?: string | null;
  metered: boolean;
  periodEnd: number | null;
  paymentMethod: PaymentMethod | null;
  due: Money | null;
  evaluation: string | null;
  riskLevel: RiskLevel | null;
  lastPaid: PaidInvoice | null;
}

interface Ending {
  status: ScanStatus;
  reason: string | null;
}

export type Look = Facts & Ending & { trail: Exchange[] };

const skipped = (reason: string): Ending => ({ status: "skipped", reason });
const failed = ({ message }: { message: string }): Ending => ({
  status: "failed",
  reason: message,
});

/** Finds the method that Stripe would charge. Returns an ending if there is no card to evaluate. */
async function findCard(
  ask: Ask,
  subscription: Subscription,
  facts: Facts,
): Promise<PaymentMethod | Ending> {
  let customer: Customer | string = subscription.customer;
  if (typeof customer === "string") {
    const answer = await ask(getCustomer(customer));
    if (!answer.ok) return failed(answer.error);
    customer = answer.value;
  }
  facts.email = customer.email;

  let method = subscription.paymentMethod ?? customer.paymentMethod;
  if (method === null) return skipped("No payment method on the subscription or its customer.");
  if (typeof method === "string") {
    const answer = await ask(getPaymentMethod(method));
    if (!answer.ok) return failed(answer.error);
    method = answer.value;
  }
  facts.paymentMethod = method;
  return method.type === "card"
    ? method
    : skipped(`The payment method is not a card: ${method.type}.`);
}

async function examine(ask: Ask, subscription: Subscription, facts: Facts): Promise<Ending> {
  const card = await findCard(ask, subscription, facts);
  if ("status" in card) return card;

  const preview = await ask(previewInvoice(facts.customer, subscription.id));
  if (!preview.ok)
    return hasNoNextInvoice(preview.error)
      ? skipped("No upcoming invoice.")
      : failed(preview.error);
  facts.due = preview.value;
  if (facts.due.amount <= 0) return skipped("Nothing due: the next invoice's amount is zero.");

  const evaluation = await ask(evaluateRenewal(facts.customer, card.id, facts.due));
  if (!evaluation.ok) return failed(evaluation.error);
  const { id, level } = evaluation.value;
  facts.evaluation = id;
  if (!isOneOf(RISK_LEVELS, level)) {
    const gap =
      level === null
        ? "no non_payment_abuse signal"
        : `a level that we don't know, ${JSON.stringify(level)}`;
    return { status: "evaluated", reason: `Unscored: Radar gave ${gap}.` };
  }
  facts.riskLevel = level;
  if (level === "elevated" && subscription.metered) {
    // It can only raise the cap, so the level stands even if this read fails.
    const paid = await ask(findLastPaidInvoice(facts.customer, subscription.id));
    facts.lastPaid = paid.ok ? paid.value : null;
  }
  return { status: "evaluated", reason: null };
}

export async function lookAt(
  services: Services,
  listed: ListedSubscription,
  signal: AbortSignal,
): Promise<Look> {
  const readable = "unreadable" in listed ? null : listed;
  const facts: Facts = {
    subscription: listed.id,
    customer: typeof listed.customer === "string" ? listed.customer : listed.customer.id,
    metered: readable?.metered ?? false,
    periodEnd: readable?.periodEnd ?? null,
    paymentMethod: null,
    due: null,
    evaluation: null,
    riskLevel: null,
    lastPaid: null,
  };
  const trail: Exchange[] = [];
  const ending = readable
    ? await examine(patiently(services, "scan", { trail, signal }), readable, facts)
    : failed({ message: "Stripe's copy of this subscription is not as documented." });
  return { ...facts, ...ending, trail };
}
