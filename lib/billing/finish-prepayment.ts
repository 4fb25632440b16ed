/** Takes a stored prepayment to its end, and charges it once. Any step may be repeated. */
import { lock, NO_LOCK } from "@/db/locks";
import {
  getPrepayment,
  lockPrepayment,
  updatePendingPrepayment,
  type Prepayment,
} from "@/db/queries/billing/prepayments";
import { addJob, ensureJob } from "@/db/queries/system/jobs";
import { HOUR, MINUTE } from "@/lib/platform/time";
import { announceAccess } from "@/lib/restrictions/announce";
import type { JobHandler, Services } from "@/lib/services";
import { refusesRadarSession } from "@/lib/stripe/account-api";
import type { CallOptions } from "@/lib/stripe/client";
import { toJobFailure, type Answer, type StripeFailure } from "@/lib/stripe/faults";
import {
  cancelPaymentIntent,
  chargePrepayment,
  findCharge,
  getPaymentIntent,
  type Intent,
} from "@/lib/stripe/payments";
import { writeOnce } from "@/lib/stripe/write-once";

/** How long a payment may wait for the customer's bank, or for Stripe to come back. */
const PATIENCE = HOUR;
const LOOK_AGAIN = 5 * MINUTE;

export type PrepaymentOutcome =
  | { state: "paid" }
  | {
      state: "failed";
      code:
        "card_declined" | "insufficient_funds" | "authentication_failed" | "billing_unavailable";
    }
  | { state: "pending"; clientSecret: string | null }
  | { state: "unknown"; failure: StripeFailure };

async function charge(
  services: Services,
  prepayment: Prepayment,
  session: string | null,
  options: CallOptions,
): Promise<Answer<Intent>> {
  const name = `charge:${prepayment.id}${session ? "" : ":no-session"}`;
  const find = (): Promise<Answer<Intent | null>> =>
    services.stripe.send(findCharge(prepayment), options);
  const answer = await writeOnce(
    services,
    { name, request: chargePrepayment(prepayment, session), find },
    options,
  );
  // A Radar Session that Stripe won't take must not keep a customer from paying.
  const refused = !answer.ok && session !== null && refusesRadarSession(answer.error, session);
  return refused ? charge(services, prepayment, null, options) : answer;
}

/** Null if no charge was ever made, and it is too late to make one: the customer has long gone. */
async function readIntent(
  services: Services,
  prepayment: Prepayment,
  options: CallOptions,
): Promise<Answer<Intent | null>> {
  if (prepayment.paymentIntent)
    return services.stripe.send(getPaymentIntent(prepayment.paymentIntent), options);
  if (services.now() - prepayment.createdAt > PATIENCE)
    return services.stripe.send(findCharge(prepayment), options);
  return charge(services, prepayment, prepayment.radarSession, options);
}

function declined(
  failure: { code?: string | null; declineCode?: string | null } | null,
): PrepaymentOutcome {
  if (failure?.declineCode === "insufficient_funds")
    return { state: "failed", code: "insufficient_funds" };
  return {
    state: "failed",
    code:
      !failure || failure.code?.includes("authentication")
        ? "authentication_failed"
        : "card_declined",
  };
}

function outcomeOf(prepayment: Prepayment, answer: Answer<Intent | null>): PrepaymentOutcome {
  if (!answer.ok) {
    const { error } = answer;
    // Only a refusal of the charge itself proves that no money moved.
    if (error.fault !== "refused" || prepayment.paymentIntent)
      return { state: "unknown", failure: error };
    return error.status === 402
      ? declined(error)
      : { state: "failed", code: "billing_unavailable" };
  }
  const intent = answer.value;
  if (!intent) return { state: "failed", code: "billing_unavailable" };
  if (intent.status === "succeeded") return { state: "paid" };
  if (intent.status === "canceled" || intent.status === "requires_payment_method")
    return declined(intent.failure);
  return {
    state: "pending",
    clientSecret: intent.status === "requires_action" ? intent.clientSecret : null,
  };
}

/** With `abandon`, a payment that still waits for the customer's bank is cancelled. */
export async function finishPrepayment(
  services: Services,
  prepayment: Prepayment,
  options: CallOptions,
  abandon = false,
): Promise<PrepaymentOutcome> {
  const { db, now, billingNow, stripe } = services;
  let answer = await readIntent(services, prepayment, options);
  if (abandon && answer.ok && answer.value?.status === "requires_action") {
    const cancelled = await stripe.send(cancelPaymentIntent(answer.value.id), options);
    if (cancelled.ok) answer = cancelled;
  }
  const outcome = outcomeOf(prepayment, answer);
  if (outcome.state === "unknown") return outcome;
  const { state } = outcome;
  const paymentIntent = answer.ok ? answer.value?.id : undefined;
  await db.write(
    async (tx) => {
      const { accountId } = await lockPrepayment(tx, prepayment.id);
      const change = { state, paymentIntent, paidAt: state === "paid" ? billingNow() : null };
      const wasPending = await updatePendingPrepayment(tx, prepayment.id, change);
      if (!wasPending || state !== "paid") return;
      await addJob(tx, "credit_prepayment", prepayment.id, now());
      await announceAccess(services, tx, accountId);
    },
    [lock.account(prepayment.accountId)],
  );
  return outcome;
}

/** Sees a payment through when the browser closed, or the process died, halfway. */
export const finishPrepaymentJob: JobHandler = {
  concurrency: 4,
  async run(services, job) {
    const { db, now, pacer } = services;
    const prepayment = await getPrepayment(db.read, job.subject);
    if (prepayment.state !== "pending") return;
    const outcome = await finishPrepayment(
      services,
      prepayment,
      { pace: () => pacer.turn("job") },
      now() - prepayment.createdAt > PATIENCE,
    );
    if (outcome.state === "unknown") return toJobFailure(outcome.failure);
    if (outcome.state === "pending")
      await db.write(
        (tx) => ensureJob(tx, "settle_prepayment", prepayment.id, now() + LOOK_AGAIN),
        NO_LOCK,
      );
  },
};
