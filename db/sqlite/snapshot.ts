import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { UsageError } from "@/lib/platform/usage-error";
import type { Reader } from "../connection";
import { knownVersion, migrate, versionOf } from "./migrate";

export interface Snapshot {
  /** Every query sees the database as of one moment, with this release's tables. */
  connection: Sqlite.Database;
  read: Reader;
  /** Whether another process had the database open, or has written to it since. */
  isInUse(): boolean;
}

const SCRATCH = ".copying-";

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** An interrupted process leaves its copy behind, with all the people in it. */
function clearLeftovers(file: string): void {
  const folder = path.dirname(file);
  for (const name of readdirSync(folder)) {
    const [base, pid] = name.split(SCRATCH);
    if (base === path.basename(file) && pid && !isRunning(Number(pid)))
      rmSync(path.join(folder, name), { recursive: true, force: true });
  }
}

/** Lets the work read the file, which is not changed: one of an older release is migrated in a copy. */
export async function withSnapshot<T>(
  file: string,
  work: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  // Closing a connection that may write folds the log into the file; one that may not leaves an empty log.
  const hadLog = existsSync(`${file}-wal`);
  const source = new Sqlite(file, { fileMustExist: true, readonly: hadLog, timeout: 10_000 });
  clearLeftovers(file);
  const scratch = `${file}${SCRATCH}${process.pid}`;
  let connection = source;
  try {
    const changes = (): unknown => source.pragma("data_version", { simple: true });
    const before = changes();
    // Even if this release could serve it: a copy would lack the tables and columns that it doesn't know.
    if (versionOf(source) > knownVersion())
      throw new UsageError(`${file} was written by a newer Gatehouse. Copy it with that release.`);
    if (versionOf(source) < knownVersion()) {
      mkdirSync(scratch, { mode: 0o700 });
      const copy = path.join(scratch, path.basename(file));
      source.prepare("VACUUM INTO ?").run(copy);
      connection = new Sqlite(copy);
      migrate(connection);
    }
    connection.exec("BEGIN");
    return await work({
      connection,
      read: drizzle(connection),
      isInUse() {
        if (connection.inTransaction) connection.exec("ROLLBACK");
        return hadLog || changes() !== before;
      },
    });
  } finally {
    connection.close();
    source.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
