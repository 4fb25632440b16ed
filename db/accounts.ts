import { and, eq, isNull } from "drizzle-orm";
import { emailKey } from "@/lib/fields";
import { newId } from "@/lib/ids";
import { mailboxOf } from "@/lib/risk/mailbox";
import type { Reader, Tx } from "./connection";
import { addLink } from "./links";
import { first, only } from "./rows";
import { accounts } from "./schema";

export type Account = typeof accounts.$inferSelect;

export async function getAccount(db: Reader, id: string): Promise<Account> {
  return only(await db.select().from(accounts).where(eq(accounts.id, id)));
}

export async function findAccountByEmail(
  db: Reader,
  kind: "form" | "api",
  email: string,
): Promise<Account | null> {
  return first(
    await db
      .select()
      .from(accounts)
      .where(and(eq(accounts.kind, kind), eq(accounts.emailKey, emailKey(email)))),
  );
}

export async function findAccountByExternalId(
  db: Reader,
  externalId: string,
): Promise<Account | null> {
  return first(await db.select().from(accounts).where(eq(accounts.externalId, externalId)));
}

export async function findAccountByCustomer(db: Reader, customer: string): Promise<Account | null> {
  return first(await db.select().from(accounts).where(eq(accounts.customer, customer)));
}

export async function addAccount(
  tx: Tx,
  kind: "form" | "api",
  email: string,
  now: number,
): Promise<Account> {
  const row = {
    id: newId("acc"),
    kind,
    email,
    emailKey: emailKey(email),
    customerEmail: email,
    createdAt: now,
  };
  return only(await tx.insert(accounts).values(row).returning());
}

/** The Customer's account. One that a run meets first gets a `scan` account, with Stripe's email. */
export async function accountForCustomer(
  tx: Tx,
  customer: { id: string; email?: string | null },
  now: number,
): Promise<Account> {
  const known = await findAccountByCustomer(tx, customer.id);
  const { email = known?.email ?? null } = customer;
  if (known && (known.kind !== "scan" || known.email === email)) return known;
  const address = { email, emailKey: email && emailKey(email) };
  const account = only(
    await tx
      .insert(accounts)
      .values({ id: newId("acc"), kind: "scan", customer: customer.id, ...address, createdAt: now })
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

/** An account keeps its first Customer for life. Returns the one that it has now. */
export async function linkCustomer(tx: Tx, id: string, customer: string): Promise<string> {
  await tx
    .update(accounts)
    .set({ customer })
    .where(and(eq(accounts.id, id), isNull(accounts.customer)));
  return (await getAccount(tx, id)).customer ?? customer;
}

export async function completeSignUp(
  tx: Tx,
  id: string,
  login: { email: string; passwordHash: string },
): Promise<void> {
  // Throws, and so rolls back, rather than replace a password that another sign-up has set.
  only(
    await tx
      .update(accounts)
      .set(login)
      .where(and(eq(accounts.id, id), isNull(accounts.passwordHash)))
      .returning({ id: accounts.id }),
  );
}

export async function updateAccount(
  tx: Tx,
  id: string,
  change: Partial<Account>,
): Promise<Account> {
  return only(await tx.update(accounts).set(change).where(eq(accounts.id, id)).returning());
}

export async function findAccount(db: Reader, id: string): Promise<Account | null> {
  return first(await db.select().from(accounts).where(eq(accounts.id, id)));
}
