/** Verdicts on whole rings, and what they do to a ring's members. */
import { and, desc, eq, getTableColumns, inArray, ne, sql } from "drizzle-orm";
import type { Lock, Reader, Tx } from "@/db/connection";
import { lock, readLocked } from "@/db/locks";
import { first, must } from "@/db/rows";
import { accounts, cases, rings, ringVerdicts } from "@/db/schema";
import { locksOfCase, type Case } from "./cases";
import { findRing, type Ring } from "./rings";

type Row = typeof ringVerdicts.$inferSelect;
/** The ids of the cases that a verdict is about. They may be thousands, so few queries read them. */
export type Judged = Pick<Row, "cases" | "excepted">;
export type RingVerdict = Omit<Row, keyof Judged>;

const { cases: judged, excepted, ...brief } = getTableColumns(ringVerdicts);

/** The ring with this id, or the one that took it over. */
export async function followRing(db: Reader, id: string): Promise<Ring | null> {
  let ring = await findRing(db, id);
  while (ring?.mergedInto) ring = await findRing(db, ring.mergedInto);
  return ring;
}

/** The same, locked. */
export const lockRing = (tx: Tx, id: string): Promise<Ring | null> =>
  readLocked(
    tx,
    () => followRing(tx, id),
    (ring) => [lock.ring(ring.id)],
  );

/** The verdicts that have not been undone, newest first, with those on the rings that this one took over. */
export async function listRingVerdicts(db: Reader, ringId: string): Promise<RingVerdict[]> {
  const ids: string[] = [];
  for (let found = [ringId]; found.length > 0;) {
    ids.push(...found);
    const merged = db.select({ id: rings.id }).from(rings).where(inArray(rings.mergedInto, found));
    found = (await merged).map(({ id }) => id);
  }
  return db
    .select(brief)
    .from(ringVerdicts)
    .where(and(inArray(ringVerdicts.ringId, ids), ne(ringVerdicts.state, "undone")))
    .orderBy(desc(ringVerdicts.id));
}

export async function findRingVerdict(db: Reader, id: string): Promise<RingVerdict | null> {
  return first(await db.select(brief).from(ringVerdicts).where(eq(ringVerdicts.id, id)));
}

export async function getJudged(db: Reader, id: string): Promise<Judged> {
  const lists = { cases: judged, excepted };
  return must(first(await db.select(lists).from(ringVerdicts).where(eq(ringVerdicts.id, id))));
}

export async function addRingVerdict(tx: Tx, verdict: Row): Promise<void> {
  await tx.insert(ringVerdicts).values(verdict);
}

export async function updateRingVerdict(
  tx: Tx,
  id: string,
  change: Partial<RingVerdict>,
): Promise<void> {
  await tx.update(ringVerdicts).set(change).where(eq(ringVerdicts.id, id));
}

/** Oldest first. They may be thousands, so give it `db.longRead`. */
export async function listOpenCaseIds(db: Reader, ringId: string): Promise<string[]> {
  const open = await db
    .select({ id: cases.id })
    .from(cases)
    .where(and(eq(cases.ringId, ringId), eq(cases.status, "open")))
    .orderBy(cases.id);
  return open.map(({ id }) => id);
}

/** As they stand now. `lockCases` has the last word. */
export async function listLocksOfCases(db: Reader, ids: string[]): Promise<Lock[]> {
  const { accountId, ringId } = cases;
  const found = await db.select({ accountId, ringId }).from(cases).where(inArray(cases.id, ids));
  return found.flatMap(locksOfCase);
}

export async function resizeRing(tx: Tx, id: string, by: 1 | -1): Promise<void> {
  await tx
    .update(rings)
    .set({ size: sql`${rings.size} + ${by}` })
    .where(eq(rings.id, id));
}

/** The account leaves, with this case. Its earlier cases stay with the verdicts that they had. */
export async function removeMember(tx: Tx, { id, accountId, ringId }: Case): Promise<void> {
  if (!ringId) return;
  await tx.update(cases).set({ ringId: null }).where(eq(cases.id, id));
  // The case may be an earlier one that an undo has opened again, after the account had left.
  const left = await tx
    .update(accounts)
    .set({ ringId: null })
    .where(and(eq(accounts.id, accountId), eq(accounts.ringId, ringId)))
    .returning({ id: accounts.id });
  if (left.length > 0) await resizeRing(tx, ringId, -1);
}

export async function assignOpenCases(
  tx: Tx,
  ids: string[],
  assignee: string | null,
): Promise<void> {
  await tx
    .update(cases)
    .set({ assignee })
    .where(and(inArray(cases.id, ids), eq(cases.status, "open")));
}
