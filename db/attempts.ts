import { and, eq, isNotNull, isNull } from "drizzle-orm";
import type { FailureReason } from "@/lib/words";
import type { Reader, Tx } from "./connection";
import { finder, inserter } from "./prepared";
import { first, must, only } from "./rows";
import { attempts } from "./schema";
import { tallyAttempt } from "./tallies";

export type Attempt = typeof attempts.$inferSelect;
export type NewAttempt = typeof attempts.$inferInsert;

export const wasScoredLate = ({ evaluatedAt, createdAt }: Attempt): boolean =>
  evaluatedAt !== null && evaluatedAt > createdAt;

const insertAttempt = inserter(attempts);

export async function addAttempt(tx: Tx, attempt: NewAttempt): Promise<Attempt> {
  return tallyAttempt(tx, null, await insertAttempt(tx, attempt));
}

export async function getAttempt(db: Reader, id: string): Promise<Attempt> {
  return must(await findAttempt(db, id));
}

export async function updateAttempt(
  tx: Tx,
  id: string,
  change: Partial<NewAttempt>,
): Promise<Attempt> {
  const before = await getAttempt(tx, id);
  return tallyAttempt(
    tx,
    before,
    only(await tx.update(attempts).set(change).where(eq(attempts.id, id)).returning()),
  );
}

/** An attempt has one outcome. Returns null if it had it already. */
export async function setOutcome(
  tx: Tx,
  id: string,
  result: "success" | FailureReason,
  now: number,
): Promise<Attempt | null> {
  const outcome =
    result === "success"
      ? { outcome: result }
      : { outcome: "failed" as const, failureReason: result };
  const settled = first(
    await tx
      .update(attempts)
      .set({ ...outcome, outcomeAt: now })
      .where(and(eq(attempts.id, id), isNull(attempts.outcome)))
      .returning(),
  );
  return settled && tallyAttempt(tx, { ...settled, outcome: null }, settled);
}

export const findAttempt = finder(attempts, attempts.id);

export async function findPendingSignal(db: Reader, evaluation: string): Promise<Attempt | null> {
  return first(
    await db
      .select()
      .from(attempts)
      .where(and(eq(attempts.evaluation, evaluation), eq(attempts.unscoredReason, "pending"))),
  );
}

export async function hasSucceededOn(
  db: Reader,
  accountId: string,
  deviceId: string,
): Promise<boolean> {
  const match = and(
    eq(attempts.accountId, accountId),
    eq(attempts.deviceId, deviceId),
    isNotNull(attempts.decision),
    eq(attempts.outcome, "success"),
  );
  return (await db.select({ id: attempts.id }).from(attempts).where(match).limit(1)).length > 0;
}
