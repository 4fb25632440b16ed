/** Transactions take turns on one connection, and those that wait together share one flush to disk. */
import { setImmediate } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { StoreError } from "@/lib/platform/errors";
import { SECOND, sleep } from "@/lib/platform/time";
import type { WriteError } from "../connection";
import { errorOf } from "./errors";

const LOCK_PATIENCE = 10 * SECOND;

/** A batch takes no more work once it has held the thread this long. */
const BATCH_MS = 10;

/** The pause between two tries for a lock that another process has. */
export const LOOKS_AGAIN_MS = 2;

/** SQLite's own wait for a lock blocks the event loop, so most of the waiting happens here. */
export async function whenUnlocked<T>(step: () => T, giveUpAt: number): Promise<T> {
  for (;;) {
    try {
      return step();
    } catch (error) {
      const busy = error instanceof Sqlite.SqliteError && error.code.startsWith("SQLITE_BUSY");
      if (!busy || performance.now() > giveUpAt) throw error;
      await sleep(LOOKS_AGAIN_MS);
    }
  }
}

interface Turn {
  askedAt: number;
  /** Does the work, and returns what to call once it is committed. */
  work(): Promise<() => void>;
  reject(error: unknown): void;
}

export class Writer {
  /** The last write that the store itself refused. */
  lastWriteError: WriteError | null = null;
  readonly #waiting: Turn[] = [];
  #draining: Promise<void> | null = null;

  constructor(private readonly connection: Sqlite.Database) {}

  write<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({
        askedAt: performance.now(),
        work: () => work().then((value) => () => resolve(value)),
        reject,
      });
      this.#draining ??= this.#drain();
    });
  }

  async idle(): Promise<void> {
    await this.#draining;
  }

  async #drain(): Promise<void> {
    while (this.#waiting.length > 0) {
      // Lets the other requests of this turn of the event loop join.
      await setImmediate();
      await this.#commitBatch();
    }
    this.#draining = null;
  }

  #fail(turn: Turn | undefined, error: unknown): void {
    const message = errorOf(error);
    if (message) this.lastWriteError = { at: Date.now(), message };
    turn?.reject(message ? new StoreError(message, { cause: error }) : error);
  }

  async #commitBatch(): Promise<void> {
    const { connection } = this;
    const run = (sql: string): unknown => connection.prepare(sql).run();
    try {
      await whenUnlocked(
        () => run("BEGIN IMMEDIATE"),
        (this.#waiting[0]?.askedAt ?? 0) + LOCK_PATIENCE,
      );
    } catch (error) {
      return this.#fail(this.#waiting.shift(), error);
    }
    const batch = new Map<Turn, () => void>();
    try {
      const endAt = performance.now() + BATCH_MS;
      for (let turn; performance.now() < endAt && (turn = this.#waiting.shift());) {
        batch.set(turn, () => undefined);
        run("SAVEPOINT turn");
        try {
          batch.set(turn, await turn.work());
        } catch (error) {
          // After some errors, such as a full disk, SQLite has rolled the whole batch back.
          if (!connection.inTransaction) throw error;
          this.#fail(turn, error);
          run("ROLLBACK TO turn");
        }
        run("RELEASE turn");
      }
      run("COMMIT");
      for (const committed of batch.values()) committed();
    } catch (error) {
      for (const turn of batch.keys()) this.#fail(turn, error);
      if (connection.inTransaction) run("ROLLBACK");
    }
  }
}
