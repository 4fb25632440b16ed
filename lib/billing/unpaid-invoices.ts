/** A failed invoice limits usage, since honest cards expire too. After the grace period it pauses it. */
import { findAccountByCustomer } from "@/db/accounts";
import { priceCase } from "@/db/case-money";
import { findOpenCase, type Case } from "@/db/cases";
import type { Tx } from "@/db/connection";
import { findLastPaid, listInvoicesOf, type InvoiceRow } from "@/db/invoices";
import { ensureJob, listJobsAbout } from "@/db/jobs";
import { setMark } from "@/db/links";
import { NO_LOCK } from "@/db/locks";
import { findNewestRestriction, listCustomersLimitedSince, listInForce } from "@/db/restrictions";
import { findSubscription } from "@/db/subscriptions";
import { isSettled, openCase } from "@/lib/events/cases";
import type { Handler } from "@/lib/jobs/handler";
import { formatMoney } from "@/lib/money";
import { restrictionAmount } from "@/lib/risk/scan-policy";
import { suspicionOf } from "@/lib/risk/suspicion";
import type { Services } from "@/lib/services";
import { patiently } from "@/lib/stripe/ask";
import { setbackOf } from "@/lib/stripe/faults";
import { payInvoice } from "@/lib/stripe/invoices";
import { DAY } from "@/lib/time";
import { SEVERITIES } from "@/lib/words";
import { impose, isEnforcing, lift } from "./holds";
import { queueSyncs } from "./queue-syncs";

const GRACE_DAYS = 7;
const CAP = { restriction: "limited", factor: 1.5 } as const;

const describe = ({ amountDue: amount, currency }: InvoiceRow): string =>
  `An invoice for ${formatMoney({ amount, currency })}`;

const invoiceBasis = (id: string): string => `invoice:${id}`;

/** A case's unpaid invoices follow the person to other accounts, but not while it stands as legitimate. */
export async function markInvoicesOf(
  { now }: Services,
  tx: Tx,
  { accountId, basis }: Case,
  holds: boolean,
): Promise<void> {
  for (const { id, state } of await listInvoicesOf(tx, accountId))
    if (state === "unpaid" && basis.includes(invoiceBasis(id)))
      await setMark(tx, { accountId, kind: "unpaid", subject: id }, holds, now());
}

async function holdFor(services: Services, tx: Tx, invoice: InvoiceRow): Promise<void> {
  const { id, accountId, amountDue: amount, currency } = invoice;
  const key = { accountId, source: "invoice", subject: id } as const;
  const last = await findNewestRestriction(tx, key);
  const caseId = (await findOpenCase(tx, accountId, "non_payment_abuse"))?.id;
  // Without an open case, a reviewer has found this invoice legitimate, or has dealt with it.
  if (!last && (!caseId || (await isSettled(tx, accountId, [invoiceBasis(id)])))) return;
  if (!last) {
    if (!(await findSubscription(tx, invoice.subscription))?.metered) return;
    const paid = await findLastPaid(tx, accountId);
    const cap = restrictionAmount(
      CAP,
      { amount, currency },
      paid && { amount: paid.total, currency: paid.currency },
    );
    await impose(services, tx, {
      ...key,
      caseId,
      kind: "limited",
      amount: cap,
      currency,
      reason: `${describe(invoice)} was not paid.`,
    });
  } else if (
    last.liftedAt === null &&
    last.kind === "limited" &&
    last.createdAt <= services.billingNow() - GRACE_DAYS * DAY
  ) {
    await impose(services, tx, {
      ...key,
      caseId: last.caseId,
      kind: "paused",
      reason: `${describe(invoice)} is still unpaid after ${GRACE_DAYS} days.`,
    });
  }
}

/** Brings the account's cases and restrictions in step with its stored invoices. */
export async function holdForInvoices(
  services: Services,
  tx: Tx,
  accountId: string,
  newlyUnpaid: InvoiceRow[],
): Promise<void> {
  for (const invoice of newlyUnpaid) {
    const summary = `${describe(invoice)} was not paid.`;
    const suspicion = suspicionOf({
      kind: "non_payment_abuse",
      summary,
      basis: [invoiceBasis(invoice.id)],
    });
    await openCase(services, tx, accountId, {
      ...suspicion,
      severity: SEVERITIES.indexOf("medium"),
    });
  }
  await priceCase(tx, accountId);
  const unpaid = (await listInvoicesOf(tx, accountId)).filter(({ state }) => state === "unpaid");
  for (const held of await listInForce(tx, accountId)) {
    const settled = held.source === "invoice" && !unpaid.some(({ id }) => id === held.subject);
    if (settled) await lift(services, tx, held, "The invoice was settled.");
  }
  if (await isEnforcing(tx)) for (const invoice of unpaid) await holdFor(services, tx, invoice);
}

/** The worker's step. It pauses nobody itself: a sync does, once it has seen the invoice still unpaid. */
export async function reviewOverdueInvoices(services: Services): Promise<void> {
  const { db, billingNow } = services;
  const customers = await listCustomersLimitedSince(db.read, billingNow() - GRACE_DAYS * DAY);
  if (customers.length === 0 || !(await isEnforcing(db.read))) return;
  const due: string[] = [];
  for (const customer of customers) {
    // One that was given up counts too. It is revived hourly, which is often enough to fail.
    const jobs = await listJobsAbout(db.read, customer);
    if (!jobs.some(({ kind }) => kind === "sync_customer")) due.push(customer);
  }
  await queueSyncs(services, due);
}

/** Tries the Customer's unpaid invoices on a new card. Stripe pays an invoice once, however often asked. */
export const collectInvoicesJob: Handler = {
  concurrency: 4,
  async run(services, { subject: customer }) {
    const { db, now } = services;
    const account = await findAccountByCustomer(db.read, customer);
    if (!account?.paymentMethod) return;
    for (const { id, state } of await listInvoicesOf(db.read, account.id)) {
      if (state !== "unpaid") continue;
      const answer = await patiently(services, "job")(payInvoice(id, account.paymentMethod));
      // Refused means declined, or paid meanwhile. Either way the sync will show it.
      if (!answer.ok && answer.error.fault !== "refused") return setbackOf(answer.error);
    }
    await db.write((tx) => ensureJob(tx, "sync_customer", customer, now()), NO_LOCK);
  },
};
