import { and, desc, eq, isNotNull, isNull, sql, type SQL } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { hasEmailKey, ownSpellingFirst, spellingKey } from "@/db/email-keys";
import { lock, readLocked } from "@/db/locks";
import { finder, inserter, prepared, updater } from "@/db/prepared";
import { first, must, only } from "@/db/rows";
import { accounts, subscriptions } from "@/db/schema";
import { cleanEmail, emailKey } from "@/lib/platform/email";
import { newId } from "@/lib/platform/ids";
import { mailboxOf } from "@/lib/risk/mail/mailbox";
import { addLink } from "./links";
import { findAccountByReplacedCustomer } from "./replaced-customers";

export type Account = typeof accounts.$inferSelect;

/** For an account from our own form, which has no password if it came through a provider. */
export const hasSignedUp = ({ passwordHash, emailProvedAt }: Account): boolean =>
  passwordHash !== null || emailProvedAt !== null;

/** Let in by our form, and its address has not been proved since. */
export const isUnconfirmed = (account: Account): boolean =>
  account.unprovedSince !== null && account.emailProvedAt === null && account.emailLostAt === null;

export const findAccount = finder(accounts, accounts.id);
export const findAccountByExternalId = finder(accounts, accounts.externalId);
export const findAccountByCustomer = finder(accounts, accounts.customer);

export const findAccountByDeletedCustomer = finder(accounts, accounts.deletedCustomer);

/** The account that had this Customer until it was deleted at Stripe, or replaced by another. */
export const findAccountByFormerCustomer = async (
  db: Reader,
  customer: string,
): Promise<Account | null> =>
  (await findAccountByDeletedCustomer(db, customer)) ?? findAccountByReplacedCustomer(db, customer);

/** The account that has this Customer, or had it last. It is locked, and so is the Customer against a merge. */
export async function lockAccountOfCustomer(tx: Tx, customer: string): Promise<Account | null> {
  await tx.locking.add([lock.name(customer)]);
  return readLocked(
    tx,
    async () =>
      (await findAccountByCustomer(tx, customer)) ?? findAccountByFormerCustomer(tx, customer),
    ({ id }) => [lock.account(id)],
  );
}

/** The Customers who are charged on this payment method, by default or on a subscription. */
export async function listCustomersPayingWith(db: Reader, method: string): Promise<string[]> {
  const { customer } = accounts;
  const rows = [
    ...(await db.select({ customer }).from(accounts).where(eq(accounts.paymentMethod, method))),
    ...(await db
      .select({ customer })
      .from(subscriptions)
      .innerJoin(accounts, eq(accounts.id, subscriptions.accountId))
      .where(eq(subscriptions.paymentMethod, method))),
  ];
  return rows.flatMap((row) => row.customer ?? []);
}

export async function getAccount(db: Reader, id: string): Promise<Account> {
  return must(await findAccount(db, id));
}

type EmailSearch = (db: Reader, kind: "form" | "api", email: string) => Promise<Account | null>;

/** Such a sign-up must not hide a finished one that spelt the address otherwise. */
const isUnfinished = sql`(${accounts.kind} = 'form' and ${accounts.passwordHash} is null and ${accounts.emailProvedAt} is null)`;

function newestWithEmail(also?: SQL): EmailSearch {
  const query = prepared((db: Reader) =>
    db
      .select()
      .from(accounts)
      .where(
        and(
          eq(accounts.kind, sql.placeholder("kind")),
          hasEmailKey(accounts.emailKey, sql.placeholder("key")),
          also,
        ),
      )
      .orderBy(
        isUnfinished,
        ...ownSpellingFirst(accounts.emailKey, sql.placeholder("spelling")),
        desc(accounts.createdAt),
        desc(accounts.id),
      )
      .limit(1)
      .prepare(),
  );
  return async (db, kind, email) =>
    first(await query(db).execute({ kind, key: emailKey(email), spelling: spellingKey(email) }));
}

/** The newest, since several of another app's users may have had one email. */
export const findAccountByEmail = newestWithEmail();

// Of a bare column, SQLite would use the index, and read every account that has no `external_id`.
const byEmailAlone = newestWithEmail(sql`(${accounts.externalId} || '') is null`);

/** The one `api` account that has this email and no `external_id` yet. */
export const findAccountByEmailAlone = (db: Reader, email: string): Promise<Account | null> =>
  byEmailAlone(db, "api", email);

const insertAccount = inserter(accounts);

export async function addAccount(
  tx: Tx,
  kind: "form" | "api",
  typed: string | null,
  now: number,
  externalId: string | null = null,
): Promise<Account> {
  const email = typed && cleanEmail(typed);
  const row = {
    id: newId("acc"),
    kind,
    email,
    emailKey: email && emailKey(email),
    externalId,
    customerEmail: email,
    credit: "granted" as const,
    createdAt: now,
  };
  return insertAccount(tx, row);
}

/** The Customer's account, locked. One that a run meets first gets a `scan` account, with Stripe's email. */
export async function accountForCustomer(
  tx: Tx,
  customer: { id: string; email?: string | null },
  now: number,
): Promise<Account> {
  const known = await lockAccountOfCustomer(tx, customer.id);
  // News of a former Customer, such as a late dispute, is still about its account.
  if (known && known.customer !== customer.id) return known;
  const { email = known?.email ?? null } = customer;
  if (known && (known.kind !== "scan" || known.erasedAt !== null || known.email === email))
    return known;
  const address = { email, emailKey: email && emailKey(email) };
  const account = only(
    await tx
      .insert(accounts)
      .values({
        id: newId("acc"),
        kind: "scan",
        customer: customer.id,
        ...address,
        credit: "granted",
        createdAt: now,
      })
      .onConflictDoUpdate({ target: accounts.customer, set: address })
      .returning(),
  );
  if (email)
    await addLink(tx, {
      kind: "mailbox",
      key: mailboxOf(email),
      accountId: account.id,
      attemptId: null,
      createdAt: now,
    });
  return account;
}

const customerLink = prepared((tx: Tx) =>
  tx
    .update(accounts)
    .set({ customer: sql`coalesce(${accounts.customer}, ${sql.placeholder("customer")})` })
    .where(eq(accounts.id, sql.placeholder("id")))
    .returning({ customer: accounts.customer })
    .prepare(),
);

/** An account keeps its first Customer for as long as Stripe does. Returns the one that it has now. */
export async function linkCustomer(tx: Tx, id: string, customer: string): Promise<string> {
  return only(await customerLink(tx).execute({ id, customer })).customer ?? customer;
}

export async function completeSignUp(
  tx: Tx,
  id: string,
  login: Pick<Account, "email" | "passwordHash" | "emailProvedAt" | "unprovedSince">,
): Promise<void> {
  // Throws, and so rolls back, rather than replace a login that another sign-up has set.
  only(
    await tx
      .update(accounts)
      .set(login)
      .where(
        and(eq(accounts.id, id), isNull(accounts.passwordHash), isNull(accounts.emailProvedAt)),
      )
      .returning({ id: accounts.id }),
  );
}

const update = updater(accounts);

export async function updateAccount(
  tx: Tx,
  id: string,
  change: Partial<Account>,
): Promise<Account> {
  return only(await update(tx, id, change));
}

export async function endCodeWaiver(tx: Tx, id: string): Promise<void> {
  await tx
    .update(accounts)
    .set({ codeWaiver: null })
    .where(and(eq(accounts.id, id), isNotNull(accounts.codeWaiver)));
}
