/** Splits long work into commits that are short enough for logins to wait behind. */
import type { Lock, Tx } from "@/db/connection";
import { LOOKS_AGAIN_MS } from "@/db/sqlite/writer";
import { sleep } from "@/lib/platform/time";
import type { Services } from "@/lib/services";

/** On SQLite a login waits for the commit in hand. */
const COMMIT_MS = { sqlite: 20, postgres: 50 };
/** Long enough for a write that waits for SQLite in another process to have its turn. On PostgreSQL it queues. */
const REST_MS = 2 * LOOKS_AGAIN_MS;
const FIRST_SIZE = 10;
/** With a distant database even a tiny commit is slow, and a smaller one would be no faster. */
const SHRINKS_TO = 100;
const SIZE_AT_MOST = 2000;
/** PostgreSQL has room for a few thousand locks, which all its connections share. */
const LOCKS_AT_MOST = 750;

export class Commits<Item> {
  #size = FIRST_SIZE;
  #restUntil = 0;

  constructor(
    private readonly services: Services,
    private readonly weightOf: (item: Item) => number = () => 1,
    private readonly locksOf: (item: Item) => Lock[] = () => [],
  ) {}

  *#batchesOf(items: Iterable<Item>): Generator<{ batch: Item[]; locks: Lock[] }> {
    let [batch, locks, weight]: [Item[], Lock[], number] = [[], [], 0];
    for (const item of items) {
      batch.push(item);
      if (this.services.config.databaseUrl) locks.push(...this.locksOf(item));
      if ((weight += this.weightOf(item)) < this.#size && locks.length < LOCKS_AT_MOST) continue;
      yield { batch, locks };
      [batch, locks, weight] = [[], [], 0];
    }
    if (batch.length > 0) yield { batch, locks };
  }

  /**
   * Gives each commit's result. A commit takes as many items as the last one's speed allows. They are
   * taken during the rest before it, so a generator's work costs neither the logins' time nor its own.
   */
  async *of<Result>(
    items: Iterable<Item>,
    work: (tx: Tx, batch: Item[]) => Promise<Result>,
  ): AsyncGenerator<Result> {
    const { db, config } = this.services;
    const commitMs = COMMIT_MS[config.databaseUrl ? "postgres" : "sqlite"];
    for (const { batch, locks } of this.#batchesOf(items)) {
      const rest = this.#restUntil - performance.now();
      if (rest > 0) await sleep(rest);
      let tookMs = 0;
      const result = await db.write(async (tx) => {
        const began = performance.now();
        return work(tx, batch).finally(() => (tookMs = performance.now() - began));
      }, locks);
      if (!config.databaseUrl) this.#restUntil = performance.now() + REST_MS;
      const weight = batch.reduce((sum, item) => sum + this.weightOf(item), 0);
      const fits = Math.max((weight * commitMs) / tookMs, SHRINKS_TO);
      this.#size = Math.min(fits, 1.5 * this.#size, SIZE_AT_MOST);
      yield result;
    }
  }
}
