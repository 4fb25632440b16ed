import Sqlite from "better-sqlite3";
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { AfterRollback } from "@/lib/platform/errors";
import { MINUTE, SECOND } from "@/lib/platform/time";
import type { Database, Locking } from "../connection";
import { checkpointing } from "./checkpoints";
import { openLongReader } from "./long-reads";
import { knownVersion, migrate, versionOf } from "./migrate";
import { whenUnlocked, Writer } from "./writer";

/** Another process may be migrating a large database. */
const START_PATIENCE = 5 * MINUTE;
const STATEMENTS_KEPT = 500;

export const locking: Locking = {
  add: () => Promise.resolve(),
  count: () => 0,
  acquire: () => Promise.resolve(),
  rows: (select) => select,
  lane: sql`0`,
};

/** SQLite compiles a statement again each time that its bare limit is bound, to plan for that value. */
const withOpaqueLimit = (text: string): string => text.replaceAll(" limit ?", " limit +?");

/** Drizzle compiles a query each time that it runs it, which takes longer than running it. */
export function keepStatements(connection: Sqlite.Database): void {
  const prepare = connection.prepare.bind(connection);
  const kept = new Map<string, ReturnType<typeof prepare>>();
  connection.prepare = ((text: string) => {
    const statement = kept.get(text) ?? prepare(withOpaqueLimit(text));
    if (kept.size >= STATEMENTS_KEPT) kept.clear();
    kept.set(text, statement);
    return statement;
  }) as typeof prepare;
}

async function connect(file: string, busyTimeoutMs: number): Promise<Sqlite.Database> {
  const connection = new Sqlite(file, { timeout: busyTimeoutMs });
  await whenUnlocked(() => {
    connection.pragma("journal_mode = WAL");
    connection.pragma("synchronous = FULL");
    connection.pragma("foreign_keys = ON");
    // What is erased must not stay in the file's free pages.
    connection.pragma("secure_delete = ON");
    connection.pragma("temp_store = MEMORY");
  }, performance.now() + START_PATIENCE);
  keepStatements(connection);
  return connection;
}

/** Opens the database, making and migrating it if need be. `beforeUpgrade` runs if it has data to migrate. */
export async function openSqlite(
  file: string,
  beforeUpgrade?: (version: number) => Promise<void>,
): Promise<Database> {
  const writing = await connect(file, 1);
  const version = versionOf(writing);
  if (version > 0 && version < knownVersion()) await beforeUpgrade?.(version);
  await whenUnlocked(() => migrate(writing), performance.now() + START_PATIENCE);
  const reading = await connect(file, 5 * SECOND);
  reading.pragma("query_only = ON");
  // Drizzle's own transaction() cannot await on this driver.
  const [writer, longRead] = [new Writer(writing), openLongReader(file)];
  const afterWrite = checkpointing({ writing, reading }, longRead.ask);
  // After a full disk SQLite rolls back by itself, and would then commit each further query alone.
  // The logger is what Drizzle calls before every query.
  const logQuery = (): void => {
    if (!writing.inTransaction) throw new AfterRollback("The transaction has ended.");
  };
  const tx = Object.assign(drizzle(writing, { logger: { logQuery } }), { locking });
  return {
    read: drizzle(reading),
    longRead: longRead.reader,
    write: (work) => writer.write(async () => work(tx)).finally(afterWrite),
    lastWriteError: () => writer.lastWriteError,
    outage: () => null,
    async close() {
      await writer.idle();
      // First, so that no checkpoint starts the other thread again.
      reading.close();
      await longRead.close();
      writing.close();
    },
  };
}
