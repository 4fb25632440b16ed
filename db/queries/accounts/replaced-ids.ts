/** The ids that an account had before another app named its Customer with a new one. */
import { eq } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { accounts, replacedIds } from "@/db/schema";

export async function addReplacedId(tx: Tx, externalId: string, accountId: string): Promise<void> {
  await tx
    .insert(replacedIds)
    .values({ externalId, accountId })
    .onConflictDoUpdate({ target: replacedIds.externalId, set: { accountId } });
}

export async function deleteReplacedId(tx: Tx, externalId: string): Promise<void> {
  await tx.delete(replacedIds).where(eq(replacedIds.externalId, externalId));
}

export async function findAccountByReplacedId(
  db: Reader,
  externalId: string,
): Promise<typeof accounts.$inferSelect | null> {
  const [row] = await db
    .select({ account: accounts })
    .from(replacedIds)
    .innerJoin(accounts, eq(accounts.id, replacedIds.accountId))
    .where(eq(replacedIds.externalId, externalId));
  return row?.account ?? null;
}
