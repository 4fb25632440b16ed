import { and, eq, isNull } from "drizzle-orm";
import { emailKey } from "@/lib/fields";
import { newId } from "@/lib/ids";
import type { Reader, Tx } from "./connection";
import { first, only } from "./rows";
import { accounts } from "./schema";

export type Account = typeof accounts.$inferSelect;

export async function getAccount(db: Reader, id: string): Promise<Account> {
  return only(await db.select().from(accounts).where(eq(accounts.id, id)));
}

export async function findFormAccount(db: Reader, email: string): Promise<Account | null> {
  const match = and(eq(accounts.kind, "form"), eq(accounts.emailKey, emailKey(email)));
  return first(await db.select().from(accounts).where(match));
}

export async function findAccountByCustomer(db: Reader, customer: string): Promise<Account | null> {
  return first(await db.select().from(accounts).where(eq(accounts.customer, customer)));
}

export async function findOrAddFormAccount(tx: Tx, email: string, now: number): Promise<Account> {
  const known = await findFormAccount(tx, email);
  if (known) return known;
  const row = { id: newId("acc"), email, emailKey: emailKey(email), customerEmail: email };
  return only(
    await tx
      .insert(accounts)
      .values({ ...row, kind: "form", createdAt: now })
      .returning(),
  );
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
  return only(
    await tx
      .insert(accounts)
      .values({ id: newId("acc"), kind: "scan", customer: customer.id, ...address, createdAt: now })
      .onConflictDoUpdate({ target: accounts.customer, set: address })
      .returning(),
  );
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

export async function setAccountPassword(tx: Tx, id: string, passwordHash: string): Promise<void> {
  await tx.update(accounts).set({ passwordHash }).where(eq(accounts.id, id));
}

export async function findAccount(db: Reader, id: string): Promise<Account | null> {
  return first(await db.select().from(accounts).where(eq(accounts.id, id)));
}

export async function saveWallet(
  tx: Tx,
  id: string,
  wallet: Pick<Account, "paymentMethod" | "cardBrand" | "cardLast4" | "balance" | "syncedAt">,
): Promise<void> {
  await tx.update(accounts).set(wallet).where(eq(accounts.id, id));
}
