import Sqlite from "better-sqlite3";
import { drizzle, type BetterSQLite3Database } from "drizzle-orm/better-sqlite3";
import { SECOND, sleep } from "@/lib/time";
import { migrate } from "./migrate";

export type Reader = Pick<BetterSQLite3Database, "select" | "selectDistinct">;

/** Only `Database.write` makes one, so whatever takes a Tx commits with its caller or not at all. */
export type Tx = Reader & Pick<BetterSQLite3Database, "insert" | "update" | "delete">;

export interface Database {
  /** Sees committed rows only. */
  read: Reader;
  /** One transaction. The work must wait on nothing but its own queries. */
  write<T>(work: (tx: Tx) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

const LOCK_PATIENCE = 30 * SECOND;

/** SQLite's own wait for a lock blocks the event loop, so most of the waiting happens here. */
async function whenUnlocked<T>(step: () => T): Promise<T> {
  const giveUpAt = performance.now() + LOCK_PATIENCE;
  for (;;) {
    try {
      return step();
    } catch (error) {
      const busy = error instanceof Sqlite.SqliteError && error.code.startsWith("SQLITE_BUSY");
      if (!busy || performance.now() > giveUpAt) throw error;
      await sleep(1 + Math.random() * 10);
    }
  }
}

async function connect(file: string, busyTimeoutMs: number): Promise<Sqlite.Database> {
  const connection = new Sqlite(file, { timeout: busyTimeoutMs });
  await whenUnlocked(() => {
    connection.pragma("journal_mode = WAL");
    connection.pragma("synchronous = FULL");
    connection.pragma("foreign_keys = ON");
  });
  return connection;
}

/** Opens the database, making and migrating it if need be. */
export async function openDatabase(file: string): Promise<Database> {
  const writer = await connect(file, 10);
  await whenUnlocked(() => migrate(writer));
  const reader = await connect(file, 5 * SECOND);
  reader.pragma("query_only = ON");
  const tx = drizzle(writer);

  // Drizzle's own transaction() cannot await on this driver, so ours take turns on one connection.
  let queue: Promise<unknown> = Promise.resolve();
  async function transact<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    await whenUnlocked(() => writer.exec("BEGIN IMMEDIATE"));
    try {
      const result = await work(tx);
      writer.exec("COMMIT");
      return result;
    } finally {
      if (writer.inTransaction) writer.exec("ROLLBACK");
    }
  }

  return {
    read: drizzle(reader),
    write(work) {
      const done = queue.then(() => transact(work));
      queue = done.catch(() => undefined);
      return done;
    },
    async close() {
      await queue;
      reader.close();
      writer.close();
    },
  };
}
