import Sqlite from "better-sqlite3";
import { drizzle, type BetterSQLite3Database } from "drizzle-orm/better-sqlite3";
import { MINUTE, SECOND } from "@/lib/time";
import { openAside } from "./aside";
import { knownVersion, migrate, versionOf } from "./migrate";
import { whenUnlocked, Writer } from "./writer";

export type Reader = Pick<BetterSQLite3Database, "select" | "selectDistinct">;

/** Only `Database.write` makes one, so whatever takes a Tx commits with its caller or not at all. */
export type Tx = Reader & Pick<BetterSQLite3Database, "insert" | "update" | "delete">;

export interface Database {
  /** Sees committed rows only. Its queries hold the thread, so each must be a short one. */
  read: Reader;
  /** The same, on another thread, for queries that may be long. */
  aside: Reader;
  /** One transaction. The work must wait on nothing but its own queries. */
  write<T>(work: (tx: Tx) => Promise<T>): Promise<T>;
  /** The last write that failed for want of disk or of the lock. */
  trouble(): Writer["trouble"];
  close(): Promise<void>;
}

/** Another process may be migrating a large database. */
const START_PATIENCE = 5 * MINUTE;
const STATEMENTS_KEPT = 500;

/** Drizzle compiles a query each time that it runs it, which takes longer than running it. */
function keepStatements(connection: Sqlite.Database): void {
  const prepare = connection.prepare.bind(connection);
  const kept = new Map<string, ReturnType<typeof prepare>>();
  connection.prepare = ((sql: string) => {
    const statement = kept.get(sql) ?? prepare(sql);
    if (kept.size >= STATEMENTS_KEPT) kept.clear();
    kept.set(sql, statement);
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
export async function openDatabase(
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
  const [tx, writer, aside] = [drizzle(writing), new Writer(writing), openAside(file)];
  return {
    read: drizzle(reading),
    aside: aside.reader,
    write: (work) => writer.write(async () => work(tx)),
    trouble: () => writer.trouble,
    async close() {
      await Promise.all([writer.idle(), aside.close()]);
      reading.close();
      writing.close();
    },
  };
}
