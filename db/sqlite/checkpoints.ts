/** Has another thread copy the WAL into the database. SQLite would do that in a commit, while every login waits. */
import type Sqlite from "better-sqlite3";
import type { Ask } from "./long-reads";

const PAUSE_MS = 500;
const PAGE_BYTES = 4096;

const WAL_PAGES = {
  usual: 1000,
  // Under constant writes the other thread never quite catches up, so then a commit copies the rest.
  most: 16_000,
};

/** Returns what to call after each write. */
export function checkpointing(
  connections: Record<"writing" | "reading", Sqlite.Database>,
  askOtherThread: Ask,
): () => void {
  const { writing, reading } = connections;
  writing.pragma(`wal_autocheckpoint = ${WAL_PAGES.most}`);
  // The end of a longer file would seldom be overwritten, and may hold what has been erased.
  writing.pragma(`journal_size_limit = ${WAL_PAGES.usual * PAGE_BYTES}`);
  let timer: NodeJS.Timeout | null = null;

  async function runIfDue(): Promise<void> {
    try {
      const [{ log }] = reading.pragma("wal_checkpoint(noop)") as [{ log: number }];
      if (log >= WAL_PAGES.usual) await askOtherThread("pragma wal_checkpoint(passive)", []);
    } catch {
      // The store has closed, or its disk fails the writes too, which report it. The WAL keeps everything.
    }
    timer = null;
  }
  return () => void (timer ??= setTimeout(() => void runIfDue(), PAUSE_MS).unref());
}
