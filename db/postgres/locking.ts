/** How writes keep out of each other's way on PostgreSQL: advisory locks, which end with their transaction. */
import { crc32 } from "node:zlib";
import { sql } from "drizzle-orm";
import type { PgSelect } from "drizzle-orm/pg-core";
import { SECOND } from "@/lib/platform/time";
import type { Lock, Locking, WholeStore } from "../connection";
import { WHOLE_STORE } from "../locks";

export const LOCK_PATIENCE = 10 * SECOND;

/** The first half of a lock's key: "gate" in ASCII, which sets ours apart from another program's. */
const STORE = 0x67617465;
const OF_WRITES = STORE + 1;
const OF_QUERIES = STORE + 2;
const OF_MIGRATING = STORE + 3;

const ALONE = `pg_advisory_xact_lock(${STORE}, hashtext(current_schema()))`;
const BESIDE_OTHERS = `pg_advisory_xact_lock_shared(${STORE}, hashtext(current_schema()))`;

/** Keeps migrators apart. No write takes it. */
export const TRY_MIGRATING = `select pg_try_advisory_xact_lock(${OF_MIGRATING}, hashtext(current_schema())) as taken`;

/** Always in one order, so that two writes can't each hold what the other waits for. */
const keysOf = (locks: Lock[]): number[] =>
  locks.map((name) => crc32(name) >>> 1).sort((a, b) => a - b);

/** A select has at most 1,664 columns, and a verdict on many cases has more locks than that. */
const callFor = (call: string, space: number, locks: Lock[]): string =>
  `select ${call}(${space}, key) from unnest('{${keysOf(locks).join()}}'::int[]) key`;

/** At this isolation each later statement sees all that the locks' last holders committed. */
const START = "begin isolation level read committed";

export function begin(locks: Lock[] | WholeStore): string {
  if (locks === WHOLE_STORE) return `${START}; select ${ALONE}`;
  const calls = keysOf(locks).map((key) => `pg_advisory_xact_lock(${OF_WRITES}, ${key})`);
  // Columns are quicker to plan than a list.
  return calls.length <= 100
    ? `${START}; select ${[BESIDE_OTHERS, ...calls].join()}`
    : `${START}; select ${BESIDE_OTHERS}; ${callFor("pg_advisory_xact_lock", OF_WRITES, locks)}`;
}

/** Another write has one of these locks. The work must begin again, and wait for them all at its start. */
export class LocksInUse extends Error {
  constructor(readonly locks: Lock[]) {
    super("Another write has a lock that this one needs.");
  }
}

/** `held` gives the locks of the transaction that is running on the connection. */
export const lockingOf = (
  run: (statement: string) => Promise<{ rows: unknown[][] }>,
  held: () => Set<Lock> | WholeStore,
): Locking => ({
  async add(locks) {
    const have = held();
    if (have === WHOLE_STORE) return;
    const missing = locks.filter((name) => !have.has(name));
    if (missing.length === 0) return;
    // To wait here would be to wait out of order.
    const tries = callFor("pg_try_advisory_xact_lock", OF_WRITES, missing);
    const { rows } = await run(tries);
    if (!rows.every(([taken]) => taken)) throw new LocksInUse([...new Set([...have, ...missing])]);
    for (const name of missing) have.add(name);
  },
  count() {
    const have = held();
    return have === WHOLE_STORE ? 0 : have.size;
  },
  async acquire(locks) {
    const calls = keysOf(locks).map((key) => `pg_advisory_xact_lock(${OF_QUERIES}, ${key})`);
    await run(`select ${calls.join()}`);
  },
  rows: <Select>(select: Select, whenLocked: "wait" | "skip") =>
    (select as PgSelect).for("update", whenLocked === "skip" ? { skipLocked: true } : {}) as Select,
  lane: sql`pg_backend_pid()`,
});

/** Every later write queues behind one that waits to run alone, so such a one waits only briefly at a time. */
export const TRY_ALONE = `${START}; set local lock_timeout = '250ms'; select ${ALONE}; set local lock_timeout = '${LOCK_PATIENCE}ms'`;
