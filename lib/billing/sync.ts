/**
 * The one function that brings a Customer up to date. Webhooks, runs and the customer area only say
 * whom to look at, so it doesn't matter how late, how often or in what order they say it.
 */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import {
  accountForCustomer,
  findAccountByCustomer,
  updateAccount,
  type Account,
} from "@/db/queries/accounts/accounts";
import { noteReplacedSync } from "@/db/queries/accounts/replaced-customers";
import { findPendingPrepayment } from "@/db/queries/billing/prepayments";
import { listInForce } from "@/db/queries/cases/restrictions";
import { findScan } from "@/db/queries/scans/scans";
import { ensureJob } from "@/db/queries/system/jobs";
import { noteSavedCards } from "@/lib/evidence/saved-cards";
import { announceAccess } from "@/lib/restrictions/announce";
import { lift } from "@/lib/restrictions/restrict";
import { needsReviewer } from "@/lib/risk/credit-policy";
import { isOneOf, SCANNED_STATUSES } from "@/lib/risk/vocabulary";
import type { JobHandler, Services } from "@/lib/services";
import { askAll, backgroundStripe, type Ask } from "@/lib/stripe/ask";
import {
  getCustomer,
  idOf,
  listCards,
  type Customer,
  type PaymentMethod,
} from "@/lib/stripe/customers";
import {
  isLasting,
  isUnknownToStripe,
  toJobFailure,
  type Answer,
  type StripeFailure,
} from "@/lib/stripe/faults";
import { listInvoices } from "@/lib/stripe/invoices";
import { isReadable, listSubscriptionsEver, type Subscription } from "@/lib/stripe/subscriptions";
import { releaseCustomer } from "./customer";
import { syncLeftInvoices } from "./left-invoices";
import { completePricing, mirrorSubscription } from "./mirror";
import { mirrorInvoices, readPayments, type Ledger } from "./mirror-invoices";
import { closeMistakenCases, hasUnreadDebt } from "./mistaken-debts";
import { restrictForInvoices } from "./unpaid-invoices";

/** Stores the subscriptions, and says whether one is charged to another card than before. */
async function mirrorSubscriptions(
  services: Services,
  tx: Tx,
  account: Account,
  customer: Customer,
  subscriptions: Subscription[],
  readAt: number,
): Promise<boolean> {
  let newCard = false;
  for (const subscription of subscriptions) {
    const before = await mirrorSubscription(services, tx, account.id, subscription, readAt);
    const method = subscription.paymentMethod ?? customer.paymentMethod;
    if (!before || !method || !isOneOf(SCANNED_STATUSES, subscription.status)) continue;
    // Until its first sync, all that we know of an account's card is what a scan found.
    const scanned = account.syncedAt === null ? await findScan(tx, before.lastScanId) : null;
    if (account.syncedAt === null && !scanned && !before.paymentMethod) continue;
    newCard ||=
      idOf(method) !== (before.paymentMethod ?? scanned?.paymentMethod ?? account.paymentMethod);
  }
  return newCard;
}

/** Another app may save a card without making it the default. That matters only where it can earn the credit. */
async function readAttachedCards(
  { db }: Services,
  ask: Ask,
  customerId: string,
): Promise<Answer<PaymentMethod[]>> {
  const none: Answer<PaymentMethod[]> = { ok: true, value: [] };
  const account = await findAccountByCustomer(db.read, customerId);
  if (account?.kind !== "api" || account.credit !== "withheld" || needsReviewer(account))
    return none;
  const cards = await ask(listCards(customerId));
  // A key that may not list them must not keep the invoices from being read.
  return !cards.ok && isLasting(cards.error) ? none : cards;
}

async function syncInvoices(
  services: Services,
  tx: Tx,
  accountId: string,
  ledger: Ledger,
): Promise<void> {
  const hadUnreadDebt = await hasUnreadDebt(tx, accountId);
  const newlyUnpaid = await mirrorInvoices(services, tx, accountId, ledger);
  await restrictForInvoices(services, tx, accountId, newlyUnpaid);
  await closeMistakenCases(services, tx, accountId, hadUnreadDebt);
}

export async function syncCustomer(
  services: Services,
  ask: Ask,
  customerId: string,
): Promise<StripeFailure | null> {
  const { db, now } = services;
  const readAt = now();
  const [customer, listed, invoices] = await Promise.all([
    ask(getCustomer(customerId)),
    askAll(ask, (after) => listSubscriptionsEver(customerId, after)),
    ask(listInvoices(customerId)),
  ]);
  if (!customer.ok) return customer.error;
  if (customer.value.deleted) {
    await releaseCustomer(services, customerId);
    return syncLeftInvoices(services, ask, customerId);
  }
  if (!listed.ok) return listed.error;
  if (!invoices.ok) return invoices.error;
  const subscriptions = listed.value.filter(isReadable);
  for (const subscription of subscriptions) {
    const failure = await completePricing(services, ask, subscription);
    if (failure) return failure;
  }
  const payments = await readPayments(services, ask, invoices.value);
  if (!payments.ok) return payments.error;
  const attached = await readAttachedCards(services, ask, customerId);
  if (!attached.ok) return attached.error;
  const { paymentMethod: method, balance } = customer.value;
  const card = method && typeof method === "object" ? method.card : null;

  await db.write(
    async (tx) => {
      // Stripe may have many Customers who never subscribe, and those are none of our business.
      if (subscriptions.length === 0 && !(await findAccountByCustomer(tx, customerId))) return;
      const account = await accountForCustomer(tx, customer.value, now());
      const ledger = { subscriptions, invoices: invoices.value, payments: payments.value };
      // What a replaced Customer owes is still the account's, though its card and balance are not.
      if (account.customer !== customerId && (await noteReplacedSync(tx, customerId, readAt))) {
        for (const subscription of subscriptions)
          await mirrorSubscription(services, tx, account.id, subscription, readAt);
        return syncInvoices(services, tx, account.id, ledger);
      }
      // A sync that began later has landed, and knew more.
      if ((account.syncedAt ?? 0) > readAt || account.customer !== customerId) return;
      const shown = account.erasedAt === null ? card : null;
      await updateAccount(tx, account.id, {
        paymentMethod: method && idOf(method),
        cardBrand: shown?.brand ?? null,
        cardLast4: shown?.last4 ?? null,
        balance,
        syncedAt: readAt,
      });

      const charged = [method, ...subscriptions.map(({ paymentMethod }) => paymentMethod)];
      await noteSavedCards(services, tx, account, [...charged, ...attached.value]);

      const newCard = await mirrorSubscriptions(
        services,
        tx,
        account,
        customer.value,
        subscriptions,
        readAt,
      );
      if (newCard) await ensureJob(tx, "scan_customer", customerId, now());
      await syncInvoices(services, tx, account.id, ledger);

      const restrictions = await listInForce(tx, account.id);
      // An invoice has taken credit, so less of the prepayment is left.
      if (
        balance > account.balance &&
        restrictions.some(({ kind }) => kind === "prepayment_required")
      )
        await announceAccess(services, tx, account.id);
      const untilCard = restrictions.find(({ source }) => source === "no_radar_session");
      if (untilCard && (card || subscriptions.some(({ paymentMethod }) => paymentMethod)))
        await lift(services, tx, untilCard, "A card was saved.");
      const prepayment = await findPendingPrepayment(tx, account.id);
      if (prepayment) await ensureJob(tx, "settle_prepayment", prepayment.id, now());
    },
    [lock.name(customerId)],
  );
  return null;
}

export const syncCustomerJob: JobHandler = {
  concurrency: 4,
  async run(services, job) {
    const failure = await syncCustomer(services, backgroundStripe(services, "job"), job.subject);
    return failure && !isUnknownToStripe(failure) ? toJobFailure(failure) : undefined;
  },
};
