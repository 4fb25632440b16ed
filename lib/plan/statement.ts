/** All that the customer area shows about billing. */
import { NO_LOCK } from "@/db/locks";
import { isUnconfirmed } from "@/db/queries/accounts/accounts";
import { isPayable, listInvoicesOf, type InvoiceRow } from "@/db/queries/billing/invoices";
import { findNewestPrepayment } from "@/db/queries/billing/prepayments";
import { ensureJob, listJobsAbout } from "@/db/queries/system/jobs";
import type { Member } from "@/lib/auth/sessions";
import type { Money } from "@/lib/platform/money";
import { describePricing } from "@/lib/platform/pricing";
import { HOUR, SECOND } from "@/lib/platform/time";
import type { LinkHolder } from "@/lib/restrictions/access";
import { endOf, readStanding, type Standing } from "@/lib/restrictions/standing";
import { noticeFor, type Access, type Notice } from "@/lib/risk/access";
import { confirmationNotice, withheldNotice } from "@/lib/risk/credit-notices";
import type { Services } from "@/lib/services";
import { knownPlan } from "./plan";
import { findSavedCard } from "./wallet";

/** Nothing in it tells why a restriction was imposed, or names a level. */
export interface Statement {
  notice: (Notice & { stopsUsage: boolean }) | null;
  /** Set while the free credit is withheld, unless a confirmation is all that it needs. */
  creditNotice: Notice | null;
  /** Set until the address is confirmed. */
  confirmation: (Notice & { unlocksCredit: boolean }) | null;
  prepayment: Access["prepayment"];
  free: { used: number; allowance: number };
  /** What usage costs, in words. Null if there is no plan to offer. */
  price: string | null;
  subscription: {
    units: number;
    cost: Money;
    credit: Money;
    nextInvoice: Money;
    periodEnd: number;
    /** When it is set to end. */
    endsAt: number | null;
  } | null;
  card: { brand: string | null; last4: string | null } | null;
  invoices: (Pick<InvoiceRow, "id" | "state" | "total" | "currency" | "createdAt"> & {
    /** What its page at Stripe is for, if it has one. */
    page: "pay" | "view" | null;
  })[];
  /** Whether a job is about to change any of this. */
  updating: boolean;
}

function planPart({ subscription, account, paidUnits, cost }: Standing): Statement["subscription"] {
  if (!subscription) return null;
  const money = (amount: number): Money => ({
    amount: Math.max(amount, 0),
    currency: subscription.currency,
  });
  return {
    units: paidUnits,
    cost: money(cost),
    credit: money(-account.balance),
    nextInvoice: money(cost + account.balance),
    periodEnd: subscription.periodEnd,
    endsAt: endOf(subscription),
  };
}

/** Has an old copy refetched in the background, and says whether such work is under way. */
async function refreshInBackground(
  { db, now, billingNow }: Services,
  { account, subscription }: Standing,
): Promise<boolean> {
  const { id, customer, syncedAt } = account;
  if (!customer) return false;
  const jobs = (await listJobsAbout(db.read, customer)).filter(
    ({ state, kind }) => state === "pending" && kind !== "scan_customer",
  );
  const renewed = subscription !== null && subscription.periodEnd <= billingNow();
  const stale = syncedAt !== null && syncedAt < now() - (renewed ? 5 * SECOND : HOUR);
  if (stale && jobs.length === 0)
    await db.write((tx) => ensureJob(tx, "sync_customer", customer, now()), NO_LOCK);
  const prepayment = await findNewestPrepayment(db.read, id);
  return (
    stale ||
    jobs.length > 0 ||
    (prepayment !== null && prepayment.state !== "failed" && prepayment.creditedAt === null)
  );
}

export async function getStatement(services: Services, { accountId }: Member): Promise<Statement> {
  const { db } = services;
  const standing = await readStanding(services, db.read, accountId);
  const { account, subscription, access, freeUsed } = standing;
  const terms = subscription ?? (await knownPlan(services));
  const invoices = (await listInvoicesOf(db.read, accountId)).filter(
    ({ state }, index) => state === "unpaid" || index < 12,
  );
  const creditNotice = account.credit === "withheld" ? withheldNotice(account) : null;
  const unlocksCredit = account.credit === "unconfirmed";
  // A missing Radar Session only cuts the free allowance, so without one there is nothing to add.
  const isMoot = creditNotice && access.restriction?.source === "no_radar_session";
  return {
    notice:
      access.restriction && !isMoot
        ? { ...noticeFor(access), stopsUsage: access.state !== "limited" }
        : null,
    creditNotice,
    confirmation: isUnconfirmed(account)
      ? { ...confirmationNotice(unlocksCredit), unlocksCredit }
      : null,
    prepayment: access.prepayment,
    free: { used: Math.min(freeUsed, access.freeAllowance), allowance: access.freeAllowance },
    price: terms && describePricing(terms, terms.currency),
    subscription: planPart(standing),
    card: account.paymentMethod ? { brand: account.cardBrand, last4: account.cardLast4 } : null,
    invoices: invoices.map((invoice) => {
      const { id, state, total, currency, hostedUrl, createdAt } = invoice;
      const page = hostedUrl ? (isPayable(invoice) ? "pay" : "view") : null;
      return { id, state, total, currency, createdAt, page };
    }),
    updating: await refreshInBackground(services, standing),
  };
}

/** All that a pay link shows: no email, no invoices, nothing but the sum and the card that would pay it. */
export async function getPayPage(
  services: Services,
  { accountId }: LinkHolder,
): Promise<Pick<Statement, "prepayment" | "card">> {
  const { account, access } = await readStanding(services, services.db.read, accountId);
  const card = await findSavedCard(services.db.read, account);
  return { prepayment: access.prepayment, card: card && { brand: card.brand, last4: card.last4 } };
}
