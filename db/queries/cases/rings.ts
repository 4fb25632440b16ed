/** Forming, growing and merging rings. */
import { and, eq, inArray, sql } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { bulkFinder, finder, prepared } from "@/db/prepared";
import type { Account } from "@/db/queries/accounts/accounts";
import { must, only } from "@/db/rows";
import { accounts, cases, rings } from "@/db/schema";
import { newId } from "@/lib/platform/ids";
import { isOpen, lockRingOf } from "./cases";

export type Ring = typeof rings.$inferSelect;
export type Candidate = Pick<Account, "id" | "kind" | "email" | "credit" | "ringId">;

export const findRing = finder(rings, rings.id);

export const listCandidates = bulkFinder<Candidate>((db, ids) => {
  const { id, kind, email, credit, ringId } = accounts;
  return db
    .select({ id, kind, email, credit, ringId })
    .from(accounts)
    .where(inArray(id, ids))
    .prepare();
});

export function listAddressesInRing(
  db: Reader,
  ringId: string,
): Promise<Pick<Account, "id" | "email">[]> {
  const { id, email } = accounts;
  return db.select({ id, email }).from(accounts).where(eq(accounts.ringId, ringId));
}

export async function addRing(tx: Tx, now: number): Promise<Ring> {
  const ring = { id: newId("ring"), size: 0, ties: [], createdAt: now, updatedAt: now };
  await tx.locking.add([lock.ring(ring.id)]);
  return only(await tx.insert(rings).values(ring).returning());
}

export async function updateRing(tx: Tx, id: string, change: Partial<Ring>): Promise<void> {
  await tx.update(rings).set(change).where(eq(rings.id, id));
}

const [intoRing, member] = [sql`${sql.placeholder("ringId")}`, sql.placeholder("accountId")];

const moveAccount = prepared((tx: Tx) =>
  tx.update(accounts).set({ ringId: intoRing }).where(eq(accounts.id, member)).prepare(),
);

const moveOpenCase = prepared((tx: Tx) =>
  tx
    .update(cases)
    .set({ ringId: intoRing })
    .where(and(eq(cases.accountId, member), eq(cases.kind, "multi_accounting"), isOpen))
    .prepare(),
);

/** An open case of many accounts goes along with its account. */
export async function addMember(tx: Tx, ringId: string, accountId: string): Promise<void> {
  await moveAccount(tx).execute({ ringId, accountId });
  await moveOpenCase(tx).execute({ ringId, accountId });
}

export async function moveMembers(tx: Tx, from: string, into: string): Promise<void> {
  for (const table of [accounts, cases])
    await tx.update(table).set({ ringId: into }).where(eq(table.ringId, from));
  await updateRing(tx, from, { size: 0, ties: [], mergedInto: into });
}

/** Takes the account and its cases out of whichever ring it is in by now. */
export async function leaveRing(tx: Tx, accountId: string): Promise<void> {
  const ringId = (await lockRingOf(tx, accountId))?.ringId;
  await tx.update(accounts).set({ ringId: null }).where(eq(accounts.id, accountId));
  await tx.update(cases).set({ ringId: null }).where(eq(cases.accountId, accountId));
  if (ringId) await updateRing(tx, ringId, { size: must(await findRing(tx, ringId)).size - 1 });
}
