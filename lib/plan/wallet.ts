/** What a customer does about their card and their plan. */
import type { Reader } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import { getAccount, type Account } from "@/db/queries/accounts/accounts";
import { hasUnsettledInvoice } from "@/db/queries/billing/invoices";
import { listSubscriptionsOf } from "@/db/queries/billing/subscriptions";
import { findScan } from "@/db/queries/scans/scans";
import { addJob, ensureJob } from "@/db/queries/system/jobs";
import { take } from "@/db/queries/system/throttles";
import type { Member } from "@/lib/auth/sessions";
import { cardTries } from "@/lib/auth/throttles";
import { ensureCustomer, releaseIfDeleted } from "@/lib/billing/customer";
import { syncCustomer } from "@/lib/billing/sync";
import { fail, ok, type Failure, type Result } from "@/lib/platform/messages";
import type { LinkHolder } from "@/lib/restrictions/access";
import { readStanding } from "@/lib/restrictions/standing";
import { ENDED_STATUSES, isOneOf } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { foregroundStripe, type Ask } from "@/lib/stripe/ask";
import type { CallOptions } from "@/lib/stripe/client";
import { detachCard, setDefaultCard } from "@/lib/stripe/customers";
import type { Answer, StripeFailure } from "@/lib/stripe/faults";
import { createSetupIntent, getSetupIntent, type Intent } from "@/lib/stripe/payments";
import { createSubscription, updateSubscription } from "@/lib/stripe/subscriptions";
import { writeOnce } from "@/lib/stripe/write-once";
import { knownPlan, refreshPlan } from "./plan";
import { isOnTrial, queueTrialEvaluation } from "./trial-card";

/** The customer reads one plain sentence; the cause goes to the log. */
function unavailable({ log }: Services, { fault, message }: StripeFailure): Failure {
  log.warn({ fault }, `A customer's billing request failed: ${message}`);
  return fail("billing_unavailable");
}

interface Visit {
  account: Account;
  /** The Customer that was evaluated at sign-up. Radar links payments to it by this id. */
  customer: string;
  ask: Ask;
  options: CallOptions;
}

/** Does the work on a fresh copy of the Customer, and refreshes the copy afterwards. */
async function withCustomer(
  services: Services,
  member: Member,
  work: (visit: Visit) => Promise<Result<null>>,
): Promise<Result<null>> {
  const { db, now } = services;
  const { accountId } = member;
  const { ask, options } = foregroundStripe(services);
  const before = await getAccount(db.read, accountId);
  const customer = await ensureCustomer(services, before, options);
  if (!customer.ok) return unavailable(services, customer.error);
  const stale = await syncCustomer(services, ask, customer.value);
  if (stale) return unavailable(services, stale);
  const account = await getAccount(db.read, accountId);
  // The sync found it deleted.
  if (before.customer && !account.customer) return withCustomer(services, member, work);

  const result = await work({ account, customer: customer.value, ask, options });
  // Even work that seemed to fail may have taken effect.
  if (await syncCustomer(services, ask, customer.value))
    await db.write((tx) => ensureJob(tx, "sync_customer", customer.value, now()), NO_LOCK);
  return result;
}

async function createSetup(
  services: Services,
  accountId: string,
  isFreeTrial: boolean | null,
): Promise<Answer<Intent>> {
  const { ask, options } = foregroundStripe(services);
  const account = await getAccount(services.db.read, accountId);
  const customer = await ensureCustomer(services, account, options);
  if (!customer.ok) return customer;
  const intent = await ask(createSetupIntent(customer.value, isFreeTrial));
  if (intent.ok) return intent;
  // A hint to Radar must not keep a customer from saving a card.
  if (isFreeTrial !== null && intent.error.param?.startsWith("radar_options"))
    return createSetup(services, accountId, null);
  const released =
    account.customer && (await releaseIfDeleted(services, account.customer, intent.error, options));
  return released ? createSetup(services, accountId, isFreeTrial) : intent;
}

/** Returns the client secret that the Payment Element needs. */
export async function beginCardSetup(
  services: Services,
  { accountId }: Member | LinkHolder,
): Promise<Result<string>> {
  const { db, now } = services;
  if (!(await db.write((tx) => take(tx, cardTries(accountId), now()), NO_LOCK)))
    return fail("too_many_card_tries");
  const intent = await createSetup(services, accountId, await isOnTrial(services, accountId));
  if (!intent.ok) return unavailable(services, intent.error);
  return intent.value.clientSecret ? ok(intent.value.clientSecret) : fail("billing_unavailable");
}

/** The card of a SetupIntent that is confirmed and this account's. The browser's word isn't taken for either. */
export async function cardOfSetup(
  services: Services,
  ask: Ask,
  accountId: string,
  setupIntent: string,
): Promise<Result<string>> {
  if (!/^\w{1,255}$/.test(setupIntent)) return fail("card_not_saved");
  const intent = await ask(getSetupIntent(setupIntent));
  if (!intent.ok)
    return intent.error.fault === "refused"
      ? fail("card_not_saved")
      : unavailable(services, intent.error);
  const { status, customer, paymentMethod } = intent.value;
  const own =
    customer !== null && customer === (await getAccount(services.db.read, accountId)).customer;
  return status === "succeeded" && own && paymentMethod
    ? ok(paymentMethod)
    : fail("card_not_saved");
}

/** The Customer's default. Another app may keep the card on the subscription, where a scan has found it. */
export async function findSavedCard(
  db: Reader,
  account: Account,
): Promise<{ id: string; brand: string | null; last4: string | null } | null> {
  if (account.paymentMethod)
    return { id: account.paymentMethod, brand: account.cardBrand, last4: account.cardLast4 };
  if (account.kind === "form") return null;
  const live = (await listSubscriptionsOf(db, account.id)).findLast(
    ({ status, lastScanId }) => lastScanId && !isOneOf(ENDED_STATUSES, status),
  );
  const scan = await findScan(db, live?.lastScanId);
  return scan?.paymentMethod && scan.cardLast4
    ? { id: scan.paymentMethod, brand: scan.cardBrand, last4: scan.cardLast4 }
    : null;
}

/** Makes the card of a confirmed SetupIntent the one that is charged. */
export async function finishCardSetup(
  services: Services,
  member: Member,
  setupIntent: string,
  radarSession = "",
): Promise<Result<null>> {
  const { db, now } = services;

  const result = await withCustomer(services, member, async ({ account, customer, ask }) => {
    const found = await cardOfSetup(services, ask, account.id, setupIntent);
    if (!found.ok) return found;
    const card = found.value;

    const { subscription } = await readStanding(services, db.read, account.id);
    const changes = [setDefaultCard(customer, card)];
    if (subscription?.paymentMethod)
      changes.push(updateSubscription(subscription.id, { default_payment_method: card }));
    for (const change of changes) {
      const changed = await ask(change);
      if (!changed.ok)
        return changed.error.fault === "refused"
          ? fail("card_not_saved")
          : unavailable(services, changed.error);
    }
    // The old card is no longer charged either way, so a failure here is no reason to say no.
    const subscriptions = await listSubscriptionsOf(db.read, account.id);
    const old = account.paymentMethod;
    const usedElsewhere = subscriptions.some(
      (other) => other.id !== subscription?.id && other.paymentMethod === old,
    );
    if (old && old !== card && !usedElsewhere) await ask(detachCard(old));
    if (old !== card && (await isOnTrial(services, account.id)))
      await queueTrialEvaluation(services, customer, card, radarSession);
    return ok(null);
  });
  const { customer } = await getAccount(db.read, member.accountId);
  if (result.ok && customer && (await hasUnsettledInvoice(db.read, member.accountId))) {
    await db.write((tx) => addJob(tx, "collect_invoices", customer, now()), NO_LOCK);
  }
  return result;
}

/** Refused for as long as the card may have something to pay for. */
export function removeCard(services: Services, member: Member): Promise<Result<null>> {
  const { db } = services;
  return withCustomer(services, member, async ({ account, ask }) => {
    if (!account.paymentMethod) return ok(null);
    const subscribed = (await listSubscriptionsOf(db.read, account.id)).some(
      (row) => !isOneOf(ENDED_STATUSES, row.status),
    );
    if (subscribed || (await hasUnsettledInvoice(db.read, account.id))) return fail("card_in_use");
    const detached = await ask(detachCard(account.paymentMethod));
    return detached.ok ? ok(null) : unavailable(services, detached.error);
  });
}

export function subscribe(services: Services, member: Member): Promise<Result<null>> {
  const { db } = services;
  return withCustomer(services, member, async ({ account, customer, ask, options }) => {
    // Counted before the check below, so that a double click that passes it has the same key.
    const earlier = (await listSubscriptionsOf(db.read, account.id)).length;
    if ((await readStanding(services, db.read, account.id)).subscription) return ok(null);
    if (!(await knownPlan(services))) await refreshPlan(services, ask);
    const plan = await knownPlan(services);
    if (!plan) return fail("billing_unavailable");
    if (!account.paymentMethod) return fail("card_needed");
    const write = {
      name: `subscribe:${account.id}:${plan.price}:${earlier}`,
      request: createSubscription(customer, plan.price, account.id),
    };
    const made = await writeOnce(services, write, options);
    return made.ok ? ok(null) : unavailable(services, made.error);
  });
}

/** A plan ends with its period, whose invoice then bills the usage. Ending it at once would not. */
export function setRenewal(
  services: Services,
  member: Member,
  renews: boolean,
): Promise<Result<null>> {
  return withCustomer(services, member, async ({ account, ask }) => {
    const { subscription } = await readStanding(services, services.db.read, account.id);
    if (!subscription) return fail("no_plan");
    const endsOnADate = renews && !subscription.cancelAtPeriodEnd && subscription.endsAt !== null;
    const change = endsOnADate ? { cancel_at: "" as const } : { cancel_at_period_end: !renews };
    const changed = await ask(updateSubscription(subscription.id, change));
    return changed.ok ? ok(null) : unavailable(services, changed.error);
  });
}
