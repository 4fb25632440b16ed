/** Keeps our copies of Stripe's subscriptions and invoices. */
import { accountForCustomer } from "@/db/accounts";
import type { Tx } from "@/db/connection";
import {
  listCustomersOwingSince,
  listInvoicesOf,
  saveInvoice,
  type InvoiceRow,
} from "@/db/invoices";
import { ensureJob } from "@/db/jobs";
import { setMark } from "@/db/links";
import { setMeta } from "@/db/meta";
import { findLastRating } from "@/db/scans";
import {
  addSubscription,
  findSubscription,
  listCustomersUnseenSince,
  updateSubscription,
  type SubscriptionRow,
} from "@/db/subscriptions";
import type { Services } from "@/lib/services";
import { idOf } from "@/lib/stripe/customers";
import type { Invoice } from "@/lib/stripe/invoices";
import type { Subscription } from "@/lib/stripe/subscriptions";
import { DAY, SECOND } from "@/lib/time";
import { queueSyncs } from "./queue-syncs";

/** An unpaid invoice that is older than this when we first see it is history, and is left out. */
const HISTORY = 90 * DAY;

const isBehind = (status: string): boolean => status === "past_due" || status === "unpaid";

/** Returns the copy as it was before. `readAt` keeps an older read from landing on a newer one. */
export async function mirrorSubscription(
  { config }: Services,
  tx: Tx,
  accountId: string,
  subscription: Subscription,
  readAt: number,
): Promise<SubscriptionRow | null> {
  const { id, status, metered, prices, periodStart, periodEnd, cancelAtPeriodEnd, paymentMethod } =
    subscription;
  const before = await findSubscription(tx, id);
  if (before && before.readAt > readAt) return before;
  const plan = prices.find(
    (price) => price.metered && (subscription.madeHere || price.id === config.priceId),
  );
  const copy = {
    accountId,
    status,
    metered,
    currency: (plan ?? prices[0])?.currency ?? null,
    // Kept when the plan's price changes, since usage may still be waiting for its meter.
    meter: plan?.meter ?? before?.meter ?? null,
    unitAmount: plan?.unitAmount ?? null,
    periodStart,
    periodEnd,
    cancelAtPeriodEnd,
    paymentMethod: paymentMethod && idOf(paymentMethod),
    latestInvoice: subscription.latestInvoice ?? null,
    readAt,
  };
  await (before ? updateSubscription(tx, id, copy) : addSubscription(tx, { id, ...copy }));
  return before;
}

/**
 * Stores what a run has listed, and has the Customer refetched where an invoice may have changed.
 * This is what keeps an installation without webhooks up to date.
 */
export async function mirrorListed(
  services: Services,
  tx: Tx,
  subscription: Subscription,
  readAt: number,
): Promise<void> {
  const { customer, status, latestInvoice = null } = subscription;
  const account = await accountForCustomer(
    tx,
    typeof customer === "string" ? { id: customer } : customer,
    services.now(),
  );
  const before = await mirrorSubscription(services, tx, account.id, subscription, readAt);
  const changed = before
    ? before.status !== status || before.latestInvoice !== latestInvoice
    : isBehind(status) || account.kind === "form";
  if (changed && before && before.readAt <= readAt)
    await setMeta(tx, "webhook_missed_at", String(services.now()));
  if (changed) await ensureJob(tx, "sync_customer", idOf(customer), services.now());
}

function stateOf(
  invoice: Invoice,
  subscription: Subscription | undefined,
  paysByCard: boolean,
): InvoiceRow["state"] | null {
  const { status, attempted } = invoice;
  if (status === "paid" || status === "void") return status;
  if (status === "uncollectible") return "unpaid";
  // Stripe keeps a period's invoice as a draft for about an hour. It is owed all the same.
  if (status !== "open") return status === "draft" ? "open" : null;
  const newest = subscription?.latestInvoice === invoice.id;
  if (newest && isBehind(subscription.status)) return "unpaid";
  // A bank debit is attempted, and still open, for the days that it takes to clear.
  const clearing = newest && subscription.status === "active" && !paysByCard;
  return attempted && !clearing ? "unpaid" : "open";
}

export interface Ledger {
  subscriptions: Subscription[];
  invoices: Invoice[];
  paysByCard: boolean;
}

/** Returns the invoices that are unpaid now and were not before. */
export async function mirrorInvoices(
  { now, billingNow }: Services,
  tx: Tx,
  accountId: string,
  ledger: Ledger,
): Promise<InvoiceRow[]> {
  const known = new Map((await listInvoicesOf(tx, accountId)).map((row) => [row.id, row]));
  const newlyUnpaid: InvoiceRow[] = [];
  for (const invoice of ledger.invoices) {
    const { id, subscription, total, amountDue, currency, hostedUrl, createdAt, paidAt } = invoice;
    const before = known.get(id);
    const seen = stateOf(
      invoice,
      ledger.subscriptions.find((found) => found.id === subscription),
      ledger.paysByCard,
    );
    // Once unpaid, it stays so until it is settled, whatever becomes of its subscription.
    const state = seen === "open" && before?.state === "unpaid" ? "unpaid" : seen;
    if (!subscription || !state || (before?.state === state && state !== "open")) continue;
    if (!before && state !== "paid" && createdAt < billingNow() - HISTORY) continue;

    // Stripe's times are whole seconds.
    const rating = await findLastRating(tx, subscription, createdAt + SECOND - 1);
    const riskLevel =
      rating && rating.createdAt >= (invoice.periodStart ?? 0) ? rating.riskLevel : null;
    const row = {
      id,
      accountId,
      subscription,
      state,
      total,
      amountDue,
      currency,
      hostedUrl,
      riskLevel,
      createdAt,
      paidAt,
    };
    await saveInvoice(tx, row);
    if (state === "unpaid" || before?.state === "unpaid")
      await setMark(tx, { accountId, kind: "unpaid", subject: id }, state === "unpaid", now());
    if (state === "unpaid") newlyUnpaid.push(row);
  }
  return newlyUnpaid;
}

/** After a run, has those refetched whose news its list can't show: they owe, or have cancelled. */
export async function mirrorUnlisted(
  services: Services,
  listedAllSince: number | null,
): Promise<void> {
  const { aside } = services.db;
  const owing = await listCustomersOwingSince(aside, services.billingNow() - HISTORY);
  const gone = listedAllSince === null ? [] : await listCustomersUnseenSince(aside, listedAllSince);
  await queueSyncs(services, [...new Set([...owing, ...gone])]);
}
