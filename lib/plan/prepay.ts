/** The customer's side of a prepayment. */
import { z } from "zod";
import { lock } from "@/db/locks";
import {
  addPrepayment,
  findNewestPrepayment,
  findPendingPrepayment,
  type Prepayment,
} from "@/db/queries/billing/prepayments";
import { addJob } from "@/db/queries/system/jobs";
import { take } from "@/db/queries/system/throttles";
import type { Member } from "@/lib/auth/sessions";
import { cardTries } from "@/lib/auth/throttles";
import { finishPrepayment, type PrepaymentOutcome } from "@/lib/billing/finish-prepayment";
import { newId } from "@/lib/platform/ids";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { SECOND } from "@/lib/platform/time";
import type { LinkHolder } from "@/lib/restrictions/access";
import { readStanding } from "@/lib/restrictions/standing";
import type { Services } from "@/lib/services";
import { isRadarSessionId } from "@/lib/stripe/account-api";
import { foregroundStripe } from "@/lib/stripe/ask";
import { cardOfSetup, findSavedCard } from "./wallet";

/** What the page showed when the customer agreed to pay. */
export const PrepayOrder = z.object({
  amount: z.int(),
  prepaid: z.int(),
  radarSession: z.string(),
  /** A confirmed SetupIntent, to pay with its card in place of the saved one. */
  setupIntent: z.string().optional(),
});
export type PrepayOrder = z.infer<typeof PrepayOrder>;

export type Payer = Member | LinkHolder;

/** A client secret means that the customer's bank wants to hear from them first. */
export type PrepayResult = Result<{ clientSecret: string | null }>;

const PAID = ok({ clientSecret: null });

function resultOf(outcome: PrepaymentOutcome): PrepayResult {
  if (outcome.state === "paid") return PAID;
  if (outcome.state === "failed") return fail(outcome.code);
  return outcome.state === "pending" && outcome.clientSecret
    ? ok({ clientSecret: outcome.clientSecret })
    : fail("payment_pending");
}

/** Stores the charge before it is made. Null if the sum has been paid since the page was shown. */
function openPrepayment(
  services: Services,
  accountId: string,
  order: PrepayOrder,
  otherCard: string | null,
): Promise<Result<Prepayment | null>> {
  const { db, now } = services;
  return db.write(
    async (tx) => {
      const underWay = await findPendingPrepayment(tx, accountId);
      if (underWay) return ok(underWay);
      const { account, access, periodStart } = await readStanding(services, tx, accountId);
      const due = access.prepayment;
      if (due && due.prepaid > order.prepaid) return ok(null);
      if (due?.amount !== order.amount || due.prepaid !== order.prepaid) return fail("sum_changed");
      const { customer } = account;
      const paymentMethod = otherCard ?? (await findSavedCard(tx, account))?.id;
      if (!customer || !paymentMethod) return fail("card_needed");
      if (!(await take(tx, cardTries(accountId), now()))) return fail("too_many_card_tries");

      const id = newId("pre");
      const radarSession = isRadarSessionId(order.radarSession) ? order.radarSession : null;
      await addJob(tx, "settle_prepayment", id, now() + 20 * SECOND);
      const terms = {
        customer,
        paymentMethod,
        radarSession,
        amount: due.amount,
        currency: due.currency,
      };
      return ok(
        await addPrepayment(tx, {
          id,
          accountId,
          state: "pending",
          ...terms,
          coversFrom: periodStart,
          createdAt: now(),
        }),
      );
    },
    [lock.account(accountId)],
  );
}

export async function prepay(
  services: Services,
  { accountId }: Payer,
  order: PrepayOrder,
): Promise<PrepayResult> {
  const { ask, options } = foregroundStripe(services);
  // One that was left at the bank's page makes way for this one, which has a fresh Radar Session.
  const earlier = await findPendingPrepayment(services.db.read, accountId);
  if (earlier?.paymentIntent) {
    const outcome = await finishPrepayment(services, earlier, options, true);
    if (outcome.state !== "failed") return resultOf(outcome);
  }
  const card = order.setupIntent
    ? await cardOfSetup(services, ask, accountId, order.setupIntent)
    : ok(null);
  if (!card.ok) return card;
  const opened = await openPrepayment(services, accountId, order, card.value);
  if (!opened.ok) return opened;
  return opened.value ? resultOf(await finishPrepayment(services, opened.value, options)) : PAID;
}

/** After the bank's page. How it went is asked of Stripe, not of the browser. */
export async function checkPrepayment(
  services: Services,
  { accountId }: Payer,
): Promise<PrepayResult> {
  const pending = await findPendingPrepayment(services.db.read, accountId);
  if (pending)
    return resultOf(await finishPrepayment(services, pending, foregroundStripe(services).options));
  // A webhook was quicker.
  return (await findNewestPrepayment(services.db.read, accountId))?.state === "paid"
    ? PAID
    : fail("authentication_failed");
}
