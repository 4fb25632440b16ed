import { getAccount, linkCustomer, type Account } from "@/db/accounts";
import { lock, REPEATABLE } from "@/db/locks";
import type { Services } from "@/lib/services";
import type { CallOptions } from "@/lib/stripe/client";
import { createCustomer, findCustomerOf } from "@/lib/stripe/customers";
import type { Answer } from "@/lib/stripe/faults";
import { writeOnce } from "@/lib/stripe/write-once";

async function create(
  services: Services,
  account: Account,
  options: CallOptions,
): Promise<Answer<string>> {
  const { id, customerEmail: email } = account;
  const stored = async (): Promise<string | null> =>
    (await getAccount(services.db.read, id)).customer;
  if (email !== null) {
    const answer = await writeOnce(
      services,
      {
        name: `customer:${id}`,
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
    { name: `customer:${id}:no-email`, request: createCustomer(id, null), stored },
    options,
  );
}

/** The account's one Customer, made now if it has none. */
export async function ensureCustomer(
  services: Services,
  account: Account,
  options: CallOptions,
): Promise<Answer<string>> {
  if (account.customer) return { ok: true, value: account.customer };
  const made = await create(services, account, options);
  if (!made.ok) return made;
  return {
    ok: true,
    value: await services.db.write(
      (tx) => linkCustomer(tx, account.id, made.value),
      [lock.account(account.id)],
      REPEATABLE,
    ),
  };
}
