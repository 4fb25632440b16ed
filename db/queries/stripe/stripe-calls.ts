import { and, eq, inArray, isNotNull } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { inserter } from "@/db/prepared";
import { stripeCalls } from "@/db/schema";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { newId } from "@/lib/platform/ids";
import { listPackedCalls } from "./call-packs";

export type StripeCall = typeof stripeCalls.$inferSelect;
export type Exchange = Omit<StripeCall, "id" | "subject">;

const insertCall = inserter(stripeCalls);

const FAILURES_KEPT = 3;

/** A long outage repeats one failure many times, so only its first few and its last are kept. */
async function dropRepeatedFailures(tx: Tx, subject: string, path: string): Promise<void> {
  const failures = await tx
    .select({ id: stripeCalls.id })
    .from(stripeCalls)
    .where(
      and(
        eq(stripeCalls.subject, subject),
        eq(stripeCalls.path, path),
        isNotNull(stripeCalls.fault),
      ),
    )
    .orderBy(stripeCalls.id);
  const surplus = failures.slice(FAILURES_KEPT - 1, -1).map(({ id }) => id);
  if (surplus.length > 0) await tx.delete(stripeCalls).where(inArray(stripeCalls.id, surplus));
}

export async function addStripeCalls(
  tx: Tx,
  subject: string,
  exchanges: Exchange[],
): Promise<void> {
  await allInTransaction(
    exchanges.map((exchange) => insertCall(tx, { id: newId("call"), subject, ...exchange })),
  );
  for (const { fault, path } of exchanges) if (fault) await dropRepeatedFailures(tx, subject, path);
}

export async function listStripeCalls(db: Reader, subject: string): Promise<StripeCall[]> {
  const loose = await db
    .select()
    .from(stripeCalls)
    .where(eq(stripeCalls.subject, subject))
    .limit(100);
  // One that is packed between the two reads comes up in both.
  const packed = (await listPackedCalls(db, subject)).filter(
    (call) => !loose.some(({ id }) => id === call.id),
  );
  return [...packed, ...loose].sort((a, b) => a.createdAt - b.createdAt || (a.id < b.id ? -1 : 1));
}
