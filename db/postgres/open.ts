import { drizzle } from "drizzle-orm/pg-proxy";
import type pg from "pg";
import { isStoreError, messageOf, unwrapped } from "@/lib/errors";
import type { Database, Lock, Trouble, Tx } from "../connection";
import { begin, lockingOf } from "./locking";
import { migrate } from "./migrate";
import { Server, type OnOutage, type Run } from "./server";
import { inSession } from "./session";

/** The one cast: PostgreSQL's builder has the same methods, and takes the tables of db/schema as they are. */
const queriesOn = (run: Run): Omit<Tx, "locking"> =>
  drizzle(async (sql, params) => ({ rows: await run(sql, params) })) as unknown as Tx;

/** Opens the database, making and migrating its tables if need be. */
export async function openPostgres(url: string, onOutage?: OnOutage): Promise<Database> {
  await inSession(url, migrate);
  const server = new Server(url, onOutage);
  const txs = new WeakMap<pg.PoolClient, Tx>();
  const running = new Set<Promise<unknown>>();
  let trouble: Trouble | null = null;
  let lastAlone: Promise<unknown> = Promise.resolve();

  function txOn(client: pg.PoolClient): Tx {
    const tx =
      txs.get(client) ??
      Object.assign(
        queriesOn((sql, params = []) => server.run(client, sql, params)),
        { locking: lockingOf((statement) => server.run(client, statement, [], false)) },
      );
    txs.set(client, tx);
    return tx;
  }

  async function transact<T>(work: (tx: Tx) => Promise<T>, locks?: Lock[]): Promise<T> {
    const client = await server.connect("write");
    try {
      await server.run(client, begin(locks), [], false);
      const result = await work(txOn(client));
      // After a failed statement COMMIT rolls back and reports no error. Any other statement reports one.
      await server.run(client, "select; commit", [], false);
      client.release();
      return result;
    } catch (error) {
      // Closing it rolls back, and leaves nothing for a query of the work's that is still to come.
      client.release(true);
      throw unwrapped(error);
    }
  }

  return {
    read: queriesOn(server.read),
    aside: queriesOn(server.aside),
    write(work, locks) {
      // Those that run alone queue here, so that a login never waits behind more than one from each process.
      const done = locks ? transact(work, locks) : lastAlone.then(() => transact(work));
      const settled: Promise<unknown> = done.then(
        () => running.delete(settled),
        (error: unknown) => {
          if (isStoreError(error)) trouble = { at: Date.now(), message: messageOf(error) };
          running.delete(settled);
        },
      );
      running.add(settled);
      if (!locks) lastAlone = settled;
      return done;
    },
    trouble: () => trouble,
    outage: () => server.outage,
    close: () => Promise.all(running).then(() => server.close()),
  };
}
