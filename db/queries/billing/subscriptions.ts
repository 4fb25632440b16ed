import { and, count, eq, inArray, lt, notInArray, sql } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { ownerOf, readLocked } from "@/db/locks";
import { finder, inserter, updater } from "@/db/prepared";
import { only } from "@/db/rows";
import { accounts, replacedCustomers, subscriptions } from "@/db/schema";
import { ENDED_STATUSES, SCANNED_STATUSES } from "@/lib/risk/vocabulary";

export type SubscriptionRow = typeof subscriptions.$inferSelect;

export const findSubscription = finder(subscriptions, subscriptions.id);

/** With its account locked, which a merge may have changed. */
export const lockSubscription = (tx: Tx, id: string): Promise<SubscriptionRow | null> =>
  readLocked(tx, () => findSubscription(tx, id), ownerOf);

export async function getSubscription(db: Reader, id: string): Promise<SubscriptionRow> {
  return only(await db.select().from(subscriptions).where(eq(subscriptions.id, id)));
}

export async function listSubscriptionsOf(
  db: Reader,
  accountId: string,
): Promise<SubscriptionRow[]> {
  return db
    .select()
    .from(subscriptions)
    .where(eq(subscriptions.accountId, accountId))
    .orderBy(sql`${subscriptions.periodStart} nulls first`, subscriptions.id);
}

export const addSubscription = inserter(subscriptions);

export const updateSubscription = updater(subscriptions);

/** The Customers with a subscription that we hold for live, but that Stripe has not listed since. */
export async function listCustomersUnseenSince(db: Reader, since: number): Promise<string[]> {
  const rows = await db
    .selectDistinct({ current: accounts.customer, replaced: replacedCustomers.customer })
    .from(subscriptions)
    .innerJoin(accounts, eq(accounts.id, subscriptions.accountId))
    .leftJoin(replacedCustomers, eq(replacedCustomers.accountId, accounts.id))
    .where(
      and(lt(subscriptions.readAt, since), notInArray(subscriptions.status, [...ENDED_STATUSES])),
    );
  return [...new Set(rows.flatMap((row) => Object.values(row)))].filter((id) => id !== null);
}

export async function countScannable(db: Reader): Promise<number> {
  return only(
    await db
      .select({ n: count() })
      .from(subscriptions)
      .where(inArray(subscriptions.status, SCANNED_STATUSES)),
  ).n;
}
