/** Keeps the Customer's balance at Stripe in step with a prepayment: credited once, less what is taken back. */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { listDisputesOf } from "@/db/queries/billing/disputes";
import {
  getPrepayment,
  lockPrepayment,
  updatePrepayment,
  type Prepayment,
} from "@/db/queries/billing/prepayments";
import { listInForce } from "@/db/queries/cases/restrictions";
import { ensureJob } from "@/db/queries/system/jobs";
import { tellCustomer } from "@/lib/restrictions/restrict";
import type { JobHandler, Services } from "@/lib/services";
import type { Charge } from "@/lib/stripe/charges";
import { isUnknownToStripe, toJobFailure, type StripeFailure } from "@/lib/stripe/faults";
import { creditBalance, findCredit } from "@/lib/stripe/payments";
import { writeOnce } from "@/lib/stripe/write-once";

/** An inquiry takes no money, and a won dispute gives it back. */
async function sumTakenBack(tx: Tx, accountId: string, charge: Charge): Promise<number> {
  let [refunded, withdrawn] = [charge.refunded, 0];
  for (const dispute of await listDisputesOf(tx, accountId)) {
    if (dispute.charge !== charge.id) continue;
    if (dispute.stage === "chargeback" || dispute.stage === "lost") withdrawn += dispute.amount;
    // It was prevented by a refund, which the charge may or may not show. A blocked one has no amount.
    if (dispute.status === "prevented") refunded = Math.max(refunded, dispute.amount);
  }
  return refunded + withdrawn;
}

/** Stores how much of the prepayment is gone. It is a total and not a change, so a repeat does nothing. */
export async function takeBackCredit(
  services: Services,
  tx: Tx,
  prepayment: Prepayment,
  charge: Charge,
  readAt: number,
): Promise<void> {
  const { id, accountId, amount, state } = prepayment;
  if (prepayment.readAt > readAt) return;
  const takenBack = Math.min(await sumTakenBack(tx, accountId, charge), amount);
  await updatePrepayment(tx, id, { takenBack, readAt });
  if (takenBack === prepayment.takenBack || state !== "paid") return;
  await ensureJob(tx, "credit_prepayment", id, services.now());
  const restrictions = await listInForce(tx, accountId);
  if (restrictions.some(({ kind }) => kind === "prepayment_required"))
    await tellCustomer(services, tx, accountId);
}

/** One entry on the balance. `id` is its tag at Stripe, by which it is found again. */
async function post(
  services: Services,
  prepayment: Prepayment,
  { id, amount, description }: { id: string; amount: number; description?: string },
): Promise<StripeFailure | null> {
  const options = { pace: () => services.pacer.turn("job") };
  const terms = { ...prepayment, id, amount };
  const posted = await writeOnce(
    services,
    {
      name: `credit:${id}`,
      request: creditBalance(terms, description),
      find: () => services.stripe.send(findCredit(terms), options),
      since: prepayment.createdAt,
    },
    options,
  );
  return posted.ok ? null : posted.error;
}

/** The change of the balance that is under way, or a new one if one is called for. */
async function nextAdjustment(tx: Tx, id: string): Promise<Prepayment> {
  const prepayment = await lockPrepayment(tx, id);
  const { takenBack, debited, adjustments, adjustingBy } = prepayment;
  if (adjustingBy !== null || takenBack === debited) return prepayment;
  return updatePrepayment(tx, id, {
    adjustments: adjustments + 1,
    adjustingBy: takenBack - debited,
  });
}

async function balance(services: Services, id: string): Promise<StripeFailure | null> {
  const { db, now } = services;
  const paid = await getPrepayment(db.read, id);
  const store = (change: (current: Prepayment) => Partial<Prepayment> | null): Promise<void> =>
    db.write(
      async (tx) => {
        const changed = change(await lockPrepayment(tx, id));
        if (changed) await updatePrepayment(tx, id, changed);
        await ensureJob(tx, "sync_customer", paid.customer, now());
      },
      [lock.account(paid.accountId)],
    );

  if (paid.creditedAt === null) {
    const failure = await post(services, paid, paid);
    if (failure) return failure;
    await store(() => ({ creditedAt: now() }));
  }
  for (;;) {
    const { adjustments, adjustingBy, debited } = await db.write(
      (tx) => nextAdjustment(tx, id),
      [lock.account(paid.accountId)],
    );
    if (adjustingBy === null) return null;
    const failure = await post(services, paid, {
      id: `${id}:${adjustments}`,
      amount: -adjustingBy,
      description: adjustingBy > 0 ? "Prepayment refunded or disputed" : "Prepayment restored",
    });
    if (failure) return failure;
    // A twin of this job may have finished this change, and begun the next.
    await store((current) =>
      current.adjustments === adjustments
        ? { debited: debited + adjustingBy, adjustingBy: null }
        : null,
    );
  }
}

export const creditPrepaymentJob: JobHandler = {
  concurrency: 4,
  async run(services, job) {
    const failure = await balance(services, job.subject);
    // A deleted Customer has no balance.
    return failure && !isUnknownToStripe(failure) ? toJobFailure(failure) : undefined;
  },
};
