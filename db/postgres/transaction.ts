import type pg from "pg";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { unwrapped } from "@/lib/platform/errors";
import { sleep } from "@/lib/platform/time";
import type { Lock, Tx, WholeStore } from "../connection";
import { WHOLE_STORE } from "../locks";
import { isLocked } from "./errors";
import { begin, LOCK_PATIENCE, lockingOf, LocksInUse, TRY_ALONE } from "./locking";
import { queriesOn } from "./queries";
import type { Server } from "./server";

export type Work = (tx: Tx) => Promise<unknown>;

/** Works that share a transaction share its locks too, so a later lock would not keep them apart. */
class NeedsOwnTransaction extends Error {}

function refuseLateLock(): never {
  throw new NeedsOwnTransaction("This work needs a transaction of its own.");
}

/** Kept for each connection, since prepared queries are kept for each Tx. */
const txs = new WeakMap<pg.PoolClient, Record<"own" | "shared", Tx>>();

/** The locks of each connection's running transaction. */
const held = new WeakMap<pg.PoolClient, Set<Lock> | WholeStore>();

function txsOn(server: Server, client: pg.PoolClient): Record<"own" | "shared", Tx> {
  const known = txs.get(client);
  if (known) return known;
  const locking = lockingOf(
    (statement) => server.run(client, statement, [], false),
    () => held.get(client) ?? new Set(),
  );
  const queries = (): ReturnType<typeof queriesOn> =>
    queriesOn((sql, params) => server.run(client, sql, params));
  const made = {
    own: Object.assign(queries(), { locking }),
    shared: Object.assign(queries(), {
      locking: {
        ...locking,
        add: (locks: Lock[]) => (locks.length > 0 ? refuseLateLock() : Promise.resolve()),
        acquire: refuseLateLock,
        rows: refuseLateLock,
      },
    }),
  };
  txs.set(client, made);
  return made;
}

async function beginAlone(server: Server, client: pg.PoolClient): Promise<unknown> {
  for (const giveUpAt = performance.now() + LOCK_PATIENCE; ; await sleep(250)) {
    try {
      return await server.begin(client, TRY_ALONE);
    } catch (error) {
      if (!isLocked(error) || performance.now() > giveUpAt) throw error;
      await server.run(client, "rollback", [], false);
    }
  }
}

/** Runs the works side by side in one transaction, and returns their results once it is committed. */
export async function transact(
  server: Server,
  works: Work[],
  locks: Lock[] | WholeStore,
): Promise<unknown[]> {
  const client = await server.connect("write");
  const tx = txsOn(server, client)[works.length > 1 ? "shared" : "own"];
  held.set(client, locks === WHOLE_STORE ? locks : new Set(locks));
  try {
    await (locks === WHOLE_STORE ? beginAlone(server, client) : server.begin(client, begin(locks)));
    const results = await allInTransaction(works.map(async (work) => work(tx)));
    await server.commit(client);
    client.release();
    return results;
  } catch (error) {
    // A farm's sign-ups meet this many times a second, and a new connection has to plan every query again.
    const isKept =
      (error instanceof NeedsOwnTransaction || error instanceof LocksInUse) &&
      (await server.run(client, "rollback", [], false).catch(() => null)) !== null;
    // Closing it rolls back, and leaves nothing for a query of the work's that is still to come.
    client.release(!isKept);
    throw unwrapped(error);
  }
}
