/** Keeps the tallies in step with their rows. db/queries/dashboard/tallies.ts adds them up. */
import { and, eq, inArray, isNotNull, like, lt, ne, sql } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { bulkInserter, insertAll } from "@/db/prepared";
import type { Case } from "@/db/queries/cases/cases";
import { attempts, cases, quarterTallies, scans, tallies } from "@/db/schema";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { DAY, dayOf, quarterOf } from "@/lib/platform/time";
import type { NewAttempt } from "./attempts";
import {
  firedIn,
  measuresOfAttempt,
  measuresOfScan,
  measuresOfVerdict,
  verdictsOnRules,
} from "./measures";

type DayTally = Omit<typeof tallies.$inferSelect, "lane">;
type QuarterTally = Omit<typeof quarterTallies.$inferSelect, "lane">;

/** The longest period of the dashboard, and what a zone adds to it. */
const QUARTERS_KEPT_FOR = 92 * DAY;

const ADD_TO_DAY = {
  target: [tallies.day, tallies.measure, tallies.lane],
  set: { n: sql`${tallies.n} + excluded.n` },
};
const ADD_TO_QUARTER = {
  target: [quarterTallies.measure, quarterTallies.quarter, quarterTallies.lane],
  set: { n: sql`${quarterTallies.n} + excluded.n` },
};

const bumpDays = bulkInserter<DayTally>((tx, rows) =>
  tx
    .insert(tallies)
    .values(rows.map((row) => ({ ...row, lane: tx.locking.lane })))
    .onConflictDoUpdate(ADD_TO_DAY)
    .prepare(),
);

const bumpQuarters = bulkInserter<QuarterTally>((tx, rows) =>
  tx
    .insert(quarterTallies)
    .values(rows.map((row) => ({ ...row, lane: tx.locking.lane })))
    .onConflictDoUpdate(ADD_TO_QUARTER)
    .prepare(),
);

/** For a row of this time that counted under the measures `was`, and now counts under `is`. */
async function recount(tx: Tx, at: number, was: string[], is: string[]): Promise<void> {
  const moves = [...new Set([...was, ...is])].flatMap((measure) => {
    const n = Number(is.includes(measure)) - Number(was.includes(measure));
    return n === 0 ? [] : { measure, n };
  });
  await allInTransaction([
    bumpDays(
      tx,
      moves.map((move) => ({ day: dayOf(at), ...move })),
    ),
    bumpQuarters(
      tx,
      moves.map((move) => ({ quarter: quarterOf(at), ...move })),
    ),
  ]);
}

/** Moves the counts with a new or changed attempt, and hands it back. */
export async function tallyAttempt<Row extends NewAttempt>(
  tx: Tx,
  before: Row | null,
  after: Row,
): Promise<Row> {
  const was = before ? measuresOfAttempt(before) : [];
  await recount(tx, after.createdAt, was, measuresOfAttempt(after));
  return after;
}

export const tallyScan = (tx: Tx, scan: typeof scans.$inferInsert): Promise<void> =>
  recount(tx, scan.createdAt, [], measuresOfScan(scan));

/** Counts a verdict, or takes it back. */
export function tallyVerdict(tx: Tx, judged: Case, n: 1 | -1): Promise<void> {
  const [at, measures] = [judged.resolvedAt ?? 0, measuresOfVerdict(judged)];
  return n === 1 ? recount(tx, at, [], measures) : recount(tx, at, measures, []);
}

/** For an account whose findings are about to be erased. */
export async function untallyFindings(tx: Tx, accountId: string): Promise<void> {
  for (const [list, table] of [
    ["attempts", attempts],
    ["scans", scans],
  ] as const) {
    const found = await tx
      .select({ createdAt: table.createdAt, evidence: table.evidence })
      .from(table)
      .where(and(eq(table.accountId, accountId), like(table.evidence, '%"rule":%')));
    for (const { createdAt, evidence } of found)
      await recount(tx, createdAt, firedIn(list, evidence), []);
  }
  const judged = and(eq(cases.accountId, accountId), isNotNull(cases.verdict));
  for (const row of await tx.select().from(cases).where(judged))
    await recount(tx, row.resolvedAt ?? 0, verdictsOnRules(row), []);
}

/** The day of the first attempt that Gatehouse decided. */
export async function findFirstDecisionDay(db: Reader): Promise<number | null> {
  const [first] = await db
    .select({ day: tallies.day })
    .from(tallies)
    .where(like(tallies.measure, "decision %"))
    .orderBy(tallies.day)
    .limit(1);
  return first?.day ?? null;
}

const foldDays = bulkInserter<DayTally>((tx, rows) =>
  tx.insert(tallies).values(rows).onConflictDoUpdate(ADD_TO_DAY).prepare(),
);

const foldQuarters = bulkInserter<QuarterTally>((tx, rows) =>
  tx.insert(quarterTallies).values(rows).onConflictDoUpdate(ADD_TO_QUARTER).prepare(),
);

/** One row for each key, since an upsert can't change a row twice. */
function addUp<Row extends { n: number }>(rows: Row[], keyOf: (row: Row) => string): Row[] {
  const sums = new Map<string, Row>();
  for (const row of rows)
    sums.set(keyOf(row), { ...row, n: row.n + (sums.get(keyOf(row))?.n ?? 0) });
  return [...sums.values()];
}

async function foldDayLanes(tx: Tx, now: number): Promise<void> {
  const { day, measure, lane, n } = tallies;
  const idle = tx.locking.rows(
    tx
      .select({ day, measure, lane })
      .from(tallies)
      .where(and(ne(lane, 0), lt(day, dayOf(now)))),
    "skip",
  );
  const taken = await tx
    .delete(tallies)
    .where(sql`(${day}, ${measure}, ${lane}) in ${idle}`)
    .returning({ day, measure, n });
  await insertAll(
    tx,
    foldDays,
    addUp(taken, (row) => `${row.day} ${row.measure}`),
  );
}

async function foldQuarterLanes(tx: Tx, now: number): Promise<void> {
  const { measure, quarter, lane, n } = quarterTallies;
  const idle = tx.locking.rows(
    tx
      .select({ measure, quarter, lane })
      .from(quarterTallies)
      .where(and(ne(lane, 0), lt(quarter, quarterOf(now)))),
    "skip",
  );
  const taken = await tx
    .delete(quarterTallies)
    .where(sql`(${measure}, ${quarter}, ${lane}) in ${idle}`)
    .returning({ measure, quarter, n });
  await insertAll(
    tx,
    foldQuarters,
    addUp(taken, (row) => `${row.quarter} ${row.measure}`),
  );
}

/**
 * Moves the lanes' counts into lane 0, so that the tables stay small. It leaves those that a login would
 * add to, and any that a write is changing.
 */
export async function foldTallies(tx: Tx, now: number): Promise<void> {
  const { lane } = tallies;
  // A count is made in one lane of both tables, so this spares a search of the larger.
  if ((await tx.select({ lane }).from(tallies).where(ne(lane, 0)).limit(1)).length === 0) return;
  await foldDayLanes(tx, now);
  await foldQuarterLanes(tx, now);
}

/** The days' own counts stay. They name every measure, which lets this use the index. */
export async function deleteOldQuarters(tx: Tx, now: number): Promise<void> {
  const { measure, quarter } = quarterTallies;
  const known = tx.selectDistinct({ measure: tallies.measure }).from(tallies);
  await tx
    .delete(quarterTallies)
    .where(and(inArray(measure, known), lt(quarter, quarterOf(now - QUARTERS_KEPT_FOR))));
}
