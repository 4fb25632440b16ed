/** An account's Customer at Stripe: made once, and let go if it is deleted there. */
import { lock, REPEATABLE } from "@/db/locks";
import {
  getAccount,
  linkCustomer,
  lockAccountOfCustomer,
  updateAccount,
  type Account,
} from "@/db/queries/accounts/accounts";
import { listSubscriptionsOf, updateSubscription } from "@/db/queries/billing/subscriptions";
import { priceCase } from "@/db/queries/cases/case-money";
import { ENDED_STATUSES, isOneOf } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import type { CallOptions } from "@/lib/stripe/client";
import {
  createCustomer,
  findCustomerOf,
  getCustomer,
  refusesCustomer,
} from "@/lib/stripe/customers";
import type { Answer, StripeFailure } from "@/lib/stripe/faults";
import { writeOnce } from "@/lib/stripe/write-once";

/** Makes it at Stripe, once however often it is asked for. `storeCustomer` gives it to the account. */
export async function makeCustomer(
  services: Services,
  account: Account,
  options: CallOptions,
): Promise<Answer<string>> {
  const { id, customerEmail: email, deletedCustomer } = account;
  // Under its old name, Stripe would replay the Customer that was deleted.
  const name = deletedCustomer ? `customer:${id}:after:${deletedCustomer}` : `customer:${id}`;
  const stored = async (): Promise<string | null> =>
    (await getAccount(services.db.read, id)).customer;
  if (email !== null) {
    const answer = await writeOnce(
      services,
      {
        name,
        request: createCustomer(id, email),
        find: () => services.stripe.send(findCustomerOf(id, email), options),
        since: account.createdAt,
        stored,
      },
      options,
    );
    if (answer.ok || (answer.error.param !== "email" && answer.error.code !== "email_invalid"))
      return answer;
  }
  // An address that Stripe dislikes must not be a way to go unscored.
  return writeOnce(
    services,
    { name: `${name}:no-email`, request: createCustomer(id, null), stored },
    options,
  );
}

/** Returns the Customer that the account has now. */
export const storeCustomer = (
  { db }: Services,
  { id }: Account,
  customer: string,
): Promise<string> =>
  db.write(
    (tx) => linkCustomer(tx, id, customer),
    [lock.account(id), lock.name(customer)],
    REPEATABLE,
  );

/** The account's one Customer, made now if it has none. */
export async function ensureCustomer(
  services: Services,
  account: Account,
  options: CallOptions,
): Promise<Answer<string>> {
  if (account.customer) return { ok: true, value: account.customer };
  const made = await makeCustomer(services, account, options);
  return made.ok ? { ok: true, value: await storeCustomer(services, account, made.value) } : made;
}

/** Stripe has cancelled its subscriptions and detached its cards. Bans, cases and debts stay with the account. */
export async function releaseCustomer({ db, now }: Services, customer: string): Promise<void> {
  await db.write(
    async (tx) => {
      const account = await lockAccountOfCustomer(tx, customer);
      if (account?.customer !== customer) return;
      await updateAccount(tx, account.id, {
        customer: null,
        deletedCustomer: customer,
        paymentMethod: null,
        cardBrand: null,
        cardLast4: null,
        balance: 0,
        syncedAt: null,
      });
      for (const { id, status } of await listSubscriptionsOf(tx, account.id))
        if (!isOneOf(ENDED_STATUSES, status))
          await updateSubscription(tx, id, { status: "canceled", readAt: now() });
      await priceCase(tx, account.id);
    },
    [lock.name(customer)],
  );
}

/**
 * After Stripe has refused a call for this Customer: lets it go if it was deleted, and says whether so.
 * One that is merely unknown stays, or a key of the wrong Stripe account would unlink them all.
 */
export async function releaseIfDeleted(
  services: Services,
  customer: string,
  refusal: StripeFailure,
  options: CallOptions,
): Promise<boolean> {
  if (!refusesCustomer(refusal, customer)) return false;
  const answer = await services.stripe.send(getCustomer(customer), options);
  if (!answer.ok || !answer.value.deleted) return false;
  await releaseCustomer(services, customer);
  return true;
}
