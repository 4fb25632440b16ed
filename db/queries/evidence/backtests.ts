import {
  and,
  count,
  desc,
  eq,
  getTableColumns,
  inArray,
  isNull,
  lte,
  notInArray,
  sql,
  type SQL,
} from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { Reader, Tx } from "@/db/connection";
import { equals, paginate, type Listing, type Position } from "@/db/paging";
import type { Attempt } from "@/db/queries/attempts/attempts";
import type { Scan } from "@/db/queries/scans/scans";
import { first, only } from "@/db/rows";
import {
  accounts,
  attempts,
  backtestChanges,
  backtests,
  cases,
  scans,
  subscriptions,
} from "@/db/schema";
import type { CreditMove, Verdict } from "@/lib/risk/vocabulary";

export type Backtest = typeof backtests.$inferSelect;
export type Change = typeof backtestChanges.$inferSelect;

const KEPT = 5;

export async function countAttemptsUntil(db: Reader, until: number): Promise<number> {
  return only(await db.select({ n: count() }).from(attempts).where(lte(attempts.createdAt, until)))
    .n;
}

/** An unchanged scan is no new evidence, and a failed one has none. */
const isJudged = inArray(scans.status, ["evaluated", "skipped"]);

export async function countJudgedScans(db: Reader): Promise<number> {
  return only(await db.select({ n: count() }).from(scans).where(isJudged)).n;
}

/** Older ones go, with their changes. A job whose backtest is gone ends. */
export async function addBacktest(tx: Tx, backtest: typeof backtests.$inferInsert): Promise<void> {
  const kept = tx
    .select({ id: backtests.id })
    .from(backtests)
    .orderBy(desc(backtests.id))
    .limit(KEPT - 1);
  const old = tx.select({ id: backtests.id }).from(backtests).where(notInArray(backtests.id, kept));
  await tx.delete(backtestChanges).where(inArray(backtestChanges.backtestId, old));
  await tx.delete(backtests).where(notInArray(backtests.id, kept));
  await tx.insert(backtests).values(backtest);
}

export async function findBacktest(db: Reader, id: string): Promise<Backtest | null> {
  return first(await db.select().from(backtests).where(eq(backtests.id, id)));
}

/** Stores a stretch of work, unless another worker has stored it first. Says whether it did. */
export async function advanceBacktest(
  tx: Tx,
  from: Backtest,
  progress: Partial<Backtest>,
  changes: Change[],
): Promise<boolean> {
  const unmoved = and(
    eq(backtests.id, from.id),
    eq(backtests.done, from.done),
    isNull(backtests.endedAt),
  );
  const moved = await tx
    .update(backtests)
    .set(progress)
    .where(unmoved)
    .returning({ id: backtests.id });
  if (moved.length > 0 && changes.length > 0) await tx.insert(backtestChanges).values(changes);
  return moved.length > 0;
}

export type JudgedAttempt = Attempt & { verdict: Verdict | null };

/** That of the row's own case. One that has none goes by its account's last. */
const verdictOf = (
  account: SQLiteColumn,
): SQL<Verdict | null> => sql<Verdict | null>`coalesce(${cases.verdict}, (select ruled.verdict from ${cases} ruled
  where ruled.account_id = ${account} and ruled.verdict is not null order by ruled.created_at desc limit 1))`;

export function pageAttemptsUntil(
  db: Reader,
  until: number,
  position: Position,
): Promise<Listing<JudgedAttempt>> {
  // A cursor is the tighter bound, and SQLite would walk the index from the looser one.
  return paginate(
    attempts,
    position,
    [position.after ? undefined : lte(attempts.createdAt, until)],
    (where, order, limit) =>
      db
        .select({ ...getTableColumns(attempts), verdict: verdictOf(attempts.accountId) })
        .from(attempts)
        .leftJoin(cases, eq(cases.id, attempts.caseId))
        .where(where)
        .orderBy(...order)
        .limit(limit),
  );
}

export type JudgedScan = Scan & {
  verdict: Verdict | null;
  email: string | null;
  metered: boolean | null;
};

export function pageJudgedScans(db: Reader, position: Position): Promise<Listing<JudgedScan>> {
  const { email } = accounts;
  const more = { verdict: verdictOf(scans.accountId), email, metered: subscriptions.metered };
  return paginate(scans, position, [isJudged], (where, order, limit) =>
    db
      .select({ ...getTableColumns(scans), ...more })
      .from(scans)
      .innerJoin(accounts, eq(accounts.id, scans.accountId))
      .leftJoin(subscriptions, eq(subscriptions.id, scans.subscription))
      .leftJoin(cases, eq(cases.id, scans.caseId))
      .where(where)
      .orderBy(...order)
      .limit(limit),
  );
}

/** A scan has no type. */
export type ChangeRow = Change & { email: string | null; type: Attempt["type"] | null };
export type ChangeFilter = Position & {
  subject?: Change["subject"] | null;
  from?: Change["before"] | null;
  to?: Change["after"] | null;
  credit?: CreditMove | null;
  verdict?: Verdict | null;
};

export function listChanges(
  db: Reader,
  backtestId: string,
  filter: ChangeFilter,
): Promise<Listing<ChangeRow>> {
  const filters = [
    eq(backtestChanges.backtestId, backtestId),
    equals(backtestChanges.subject, filter.subject),
    equals(backtestChanges.before, filter.from),
    equals(backtestChanges.after, filter.to),
    equals(backtestChanges.credit, filter.credit),
    equals(backtestChanges.verdict, filter.verdict),
  ];
  const email = sql<
    string | null
  >`coalesce(${attempts.email}, ${accounts.email}, ${scans.customer})`;
  return paginate(backtestChanges, filter, filters, (where, order, limit) =>
    db
      .select({ ...getTableColumns(backtestChanges), email, type: attempts.type })
      .from(backtestChanges)
      .leftJoin(attempts, eq(attempts.id, backtestChanges.id))
      .leftJoin(scans, eq(scans.id, backtestChanges.id))
      .leftJoin(accounts, eq(accounts.id, scans.accountId))
      .where(where)
      .orderBy(...order)
      .limit(limit),
  );
}
