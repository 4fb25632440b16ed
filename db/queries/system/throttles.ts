import { and, eq, gt, inArray, lte, sql } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { throttles } from "@/db/schema";

/** At most `limit` uses of the key, in a window that opens with the first. */
export interface Throttle {
  key: string;
  limit: number;
  windowMs: number;
}

const keyed = (list: Throttle[]): ReturnType<typeof inArray> =>
  inArray(
    throttles.key,
    list.map(({ key }) => key),
  );

/** Taken here, so that a limit holds whatever locks the write began with. */
const acquire = (tx: Tx, list: Throttle[]): Promise<void> =>
  tx.locking.acquire(list.map(({ key }) => lock.row("throttle", key)));

/** The counts of those of the keys whose window is open. */
export async function readUses(
  db: Reader,
  keys: string[],
  now: number,
): Promise<Map<string, number>> {
  const rows = await db
    .select()
    .from(throttles)
    .where(and(inArray(throttles.key, keys), gt(throttles.resetsAt, now)));
  return new Map(rows.map(({ key, count }) => [key, count]));
}

export async function findUsedUp(db: Reader, list: Throttle[], now: number): Promise<Throttle[]> {
  const uses = await readUses(
    db,
    list.map(({ key }) => key),
    now,
  );
  return list.filter(({ key, limit }) => (uses.get(key) ?? 0) >= limit);
}

export const hasRoom = async (db: Reader, list: Throttle[], now: number): Promise<boolean> =>
  (await findUsedUp(db, list, now)).length === 0;

async function countUses(tx: Tx, list: Throttle[], count: number, now: number): Promise<void> {
  await tx.delete(throttles).where(and(keyed(list), lte(throttles.resetsAt, now)));
  await tx
    .insert(throttles)
    .values(list.map(({ key, windowMs }) => ({ key, count, resetsAt: now + windowMs })))
    .onConflictDoUpdate({
      target: throttles.key,
      set: { count: sql`${throttles.count} + ${count}` },
    });
}

/** Takes one use of every throttle, or of none if any is used up. */
export async function take(tx: Tx, list: Throttle[], now: number): Promise<boolean> {
  await acquire(tx, list);
  if (!(await hasRoom(tx, list, now))) return false;
  await countUses(tx, list, 1, now);
  return true;
}

/** Takes as many of the wanted uses as are left, and returns that number. */
export async function takeUpTo(
  tx: Tx,
  throttle: Throttle,
  wanted: number,
  now: number,
): Promise<number> {
  await acquire(tx, [throttle]);
  const count = Math.max(Math.min(wanted, throttle.limit - (await usesOf(tx, throttle, now))), 0);
  if (count > 0) await countUses(tx, [throttle], count, now);
  return count;
}

export async function giveBack(tx: Tx, list: Throttle[], uses = 1): Promise<void> {
  await acquire(tx, list);
  await tx.delete(throttles).where(and(keyed(list), lte(throttles.count, uses)));
  await tx
    .update(throttles)
    .set({ count: sql`${throttles.count} - ${uses}` })
    .where(keyed(list));
}

export async function clearThrottles(tx: Tx, list: Throttle[]): Promise<void> {
  await acquire(tx, list);
  await tx.delete(throttles).where(keyed(list));
}

export async function deleteLapsedThrottles(tx: Tx, now: number): Promise<void> {
  const { key, resetsAt } = throttles;
  // It waits for none, since a sign-up that has one may be about to take another.
  const idle = tx.locking.rows(
    tx.select({ key }).from(throttles).where(lte(resetsAt, now)),
    "skip",
  );
  await tx.delete(throttles).where(inArray(key, idle));
}

export async function usesOf(db: Reader, { key }: Throttle, now: number): Promise<number> {
  const [row] = await db
    .select()
    .from(throttles)
    .where(and(eq(throttles.key, key), gt(throttles.resetsAt, now)));
  return row?.count ?? 0;
}

/** Adds to a count that has no limit here, and returns it. A later window starts it anew. */
export async function addUses(
  tx: Tx,
  key: string,
  count: number,
  resetsAt: number,
): Promise<number> {
  const sum = sql`case when ${throttles.resetsAt} = ${resetsAt} then ${throttles.count} else 0 end + ${count}`;
  const rows = await tx
    .insert(throttles)
    .values({ key, count, resetsAt })
    .onConflictDoUpdate({
      target: throttles.key,
      set: { count: sum, resetsAt },
      setWhere: lte(throttles.resetsAt, resetsAt),
    })
    .returning({ count: throttles.count });
  return rows[0]?.count ?? count;
}
