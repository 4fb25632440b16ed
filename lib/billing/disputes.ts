/**
 * The one function that brings a charge up to date: its disputes, its fraud warnings, and the credit of
 * a prepayment that it paid for. As with a Customer, webhooks and runs only say which one to look at.
 */
import type { Tx } from "@/db/connection";
import { lock, ownerOf, readLocked } from "@/db/locks";
import { accountForCustomer, findAccountByCustomer } from "@/db/queries/accounts/accounts";
import { setMark } from "@/db/queries/accounts/links";
import { listDisputesById, saveDispute, type DisputeRow } from "@/db/queries/billing/disputes";
import { findPrepaymentByIntent } from "@/db/queries/billing/prepayments";
import { priceCase } from "@/db/queries/cases/case-money";
import { findOpenCase } from "@/db/queries/cases/cases";
import { isCleared, openCase } from "@/lib/cases/open-case";
import { noteCard } from "@/lib/evidence/cards";
import { raiseAlert } from "@/lib/notify/alerts/raise";
import { formatMoney } from "@/lib/platform/money";
import { suspicionOf } from "@/lib/risk/suspicion";
import { SEVERITIES, type DisputeStage, type Severity } from "@/lib/risk/vocabulary";
import type { JobHandler, Services } from "@/lib/services";
import { backgroundStripe, type Ask } from "@/lib/stripe/ask";
import { getCharge, listDisputesOn, type Charge, type Dispute } from "@/lib/stripe/charges";
import { getCustomer } from "@/lib/stripe/customers";
import {
  isLasting,
  isUnknownToStripe,
  toJobFailure,
  type StripeFailure,
} from "@/lib/stripe/faults";
import { takeBackCredit } from "./prepayment-credit";

const STAGES: Record<Exclude<DisputeStage, "closed">, { says: string; severity: Severity }> = {
  fraud_warning: { says: "The card’s issuer suspects fraud in", severity: "medium" },
  inquiry: { says: "The customer’s bank has opened an inquiry into", severity: "medium" },
  chargeback: { says: "The customer has disputed", severity: "high" },
  lost: { says: "A dispute was lost over", severity: "high" },
};

/** A verdict on an inquiry doesn't clear the chargeback that it may turn into. */
export const disputeBasis = ({ id, stage }: DisputeRow): string =>
  `${stage === "inquiry" ? "inquiry" : "dispute"}:${id}`;

function describe(dispute: DisputeRow, stage: keyof typeof STAGES): string {
  const why = dispute.reason ? ` (${dispute.reason.replaceAll("_", " ")})` : "";
  return `${STAGES[stage].says} ${formatMoney(dispute)}, the charge ${dispute.charge}${why}.`;
}

/** Only while there is something to do about it. */
async function alertOfStage(services: Services, tx: Tx, dispute: DisputeRow): Promise<void> {
  const { stage, accountId } = dispute;
  if (stage === "closed" || stage === "lost") return;
  const path = accountId ? `/admin/accounts/${accountId}` : "/admin";
  await raiseAlert(services, tx, { event: "dispute", text: describe(dispute, stage), path });
}

async function actOnStage(
  services: Services,
  tx: Tx,
  accountId: string,
  dispute: DisputeRow,
  before: DisputeStage | undefined,
): Promise<void> {
  const { id, stage } = dispute;
  const basis = [disputeBasis(dispute)];
  const follows = stage === "lost" && !(await isCleared(tx, accountId, basis));
  await setMark(tx, { accountId, kind: "disputed", subject: id }, follows, services.now());
  if (stage === "closed") return;
  // A reviewer who has dealt with the chargeback needn't see it again for its result.
  const seen = before === "chargeback" || before === "lost";
  if (seen && !(await findOpenCase(tx, accountId, "non_payment_abuse"))) return;
  const summary = describe(dispute, stage);
  await openCase(services, tx, accountId, {
    ...suspicionOf({ kind: "non_payment_abuse", summary, basis }),
    severity: SEVERITIES.indexOf(STAGES[stage].severity),
  });
}

async function storeDisputes(
  services: Services,
  tx: Tx,
  charge: Charge,
  disputes: Dispute[],
  { email, readAt }: { email?: string | null; readAt: number },
): Promise<void> {
  const account = charge.customer
    ? await accountForCustomer(tx, { id: charge.customer, email }, services.now())
    : null;
  const stored = await listDisputesById(
    tx,
    disputes.map(({ id }) => id),
  );
  for (const { money, blocked, ...dispute } of disputes) {
    const before = stored.find(({ id }) => id === dispute.id);
    if (before && before.readAt > readAt) continue;
    const { currency, amount: whole } = money ?? charge;
    const amount = blocked ? 0 : whole;
    const row = { ...dispute, accountId: account?.id ?? null, amount, currency, readAt };
    await saveDispute(tx, row);
    if (before?.stage === row.stage) continue;
    await alertOfStage(services, tx, row);
    if (account) await actOnStage(services, tx, account.id, row, before?.stage);
  }
  if (!account) return;
  // The card may be gone from the Customer by now, and is what ties it to the next account.
  await noteCard(services, tx, account, charge);
  await priceCase(tx, account.id);
}

async function syncCharge(
  services: Services,
  ask: Ask,
  chargeId: string,
): Promise<StripeFailure | null> {
  const { db, now } = services;
  const readAt = now();
  const [charge, ...lists] = await Promise.all([
    ask(getCharge(chargeId)),
    ask(listDisputesOn("disputes", chargeId)),
    ask(listDisputesOn("warnings", chargeId)),
  ]);
  if (!charge.ok) return charge.error;
  // A key that may not read one list still gets the rest. Each run has health name the permission.
  for (const list of lists) if (!list.ok && !isLasting(list.error)) return list.error;
  const disputes = lists.flatMap((list) => (list.ok ? list.value : []));
  const { customer, paymentIntent } = charge.value;

  const isNew =
    customer && disputes.length > 0 && !(await findAccountByCustomer(db.read, customer));
  const stranger = isNew ? await ask(getCustomer(customer)) : null;
  if (stranger && !stranger.ok) return stranger.error;

  await db.write(
    async (tx) => {
      const read = { email: stranger?.value.email, readAt };
      if (disputes.length > 0) await storeDisputes(services, tx, charge.value, disputes, read);
      const prepayment =
        paymentIntent &&
        (await readLocked(tx, () => findPrepaymentByIntent(tx, paymentIntent), ownerOf));
      if (prepayment) await takeBackCredit(services, tx, prepayment, charge.value, readAt);
    },
    [lock.row("charge", chargeId), ...(customer ? [lock.name(customer)] : [])],
  );
  return null;
}

export const syncChargeJob: JobHandler = {
  concurrency: 4,
  async run(services, job) {
    const failure = await syncCharge(services, backgroundStripe(services, "job"), job.subject);
    return failure && !isUnknownToStripe(failure) ? toJobFailure(failure) : undefined;
  },
};
