import { and, desc, eq, gte } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { ownerOf, readLocked } from "@/db/locks";
import { first, only } from "@/db/rows";
import { prepayments } from "@/db/schema";

export type Prepayment = typeof prepayments.$inferSelect;

export async function addPrepayment(
  tx: Tx,
  row: typeof prepayments.$inferInsert,
): Promise<Prepayment> {
  return only(await tx.insert(prepayments).values(row).returning());
}

export async function getPrepayment(db: Reader, id: string): Promise<Prepayment> {
  return only(await db.select().from(prepayments).where(eq(prepayments.id, id)));
}

/** With its account locked, which a merge may have changed. */
export const lockPrepayment = (tx: Tx, id: string): Promise<Prepayment> =>
  readLocked(tx, () => getPrepayment(tx, id), ownerOf);

export async function findPendingPrepayment(
  db: Reader,
  accountId: string,
): Promise<Prepayment | null> {
  return first(
    await db
      .select()
      .from(prepayments)
      .where(and(eq(prepayments.accountId, accountId), eq(prepayments.state, "pending"))),
  );
}

export async function listPrepaidSince(
  db: Reader,
  accountId: string,
  since: number,
): Promise<Prepayment[]> {
  return db
    .select()
    .from(prepayments)
    .where(and(eq(prepayments.accountId, accountId), gte(prepayments.paidAt, since)));
}

/** The page, a webhook and a job can all learn of a payment. Says whether it was still pending. */
export async function updatePendingPrepayment(
  tx: Tx,
  id: string,
  change: Partial<Prepayment>,
): Promise<boolean> {
  const pending = and(eq(prepayments.id, id), eq(prepayments.state, "pending"));
  return (
    (await tx.update(prepayments).set(change).where(pending).returning({ id: prepayments.id }))
      .length > 0
  );
}

export async function updatePrepayment(
  tx: Tx,
  id: string,
  change: Partial<Prepayment>,
): Promise<Prepayment> {
  return only(await tx.update(prepayments).set(change).where(eq(prepayments.id, id)).returning());
}

export async function findPrepaymentByIntent(db: Reader, id: string): Promise<Prepayment | null> {
  return first(await db.select().from(prepayments).where(eq(prepayments.paymentIntent, id)));
}

/** Of every account. */
export function listAllPrepaidSince(db: Reader, since: number): Promise<Prepayment[]> {
  return db.select().from(prepayments).where(gte(prepayments.paidAt, since));
}

export async function findNewestPrepayment(
  db: Reader,
  accountId: string,
): Promise<Prepayment | null> {
  return first(
    await db
      .select()
      .from(prepayments)
      .where(eq(prepayments.accountId, accountId))
      .orderBy(desc(prepayments.id))
      .limit(1),
  );
}
