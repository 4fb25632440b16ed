/** Writes the benchmarks' data several times as fast as a server would, by giving up what makes a write safe. */
import Sqlite from "better-sqlite3";
import { drizzle } from "drizzle-orm/better-sqlite3";
import type { Tx } from "@/db/connection";
import { addPack, CALLS_IN_A_PACK, kindOf, packOf } from "@/db/queries/stripe/call-packs";
import { addStripeCalls, type Exchange, type StripeCall } from "@/db/queries/stripe/stripe-calls";
import { keepStatements, locking } from "@/db/sqlite/open";
import { newId } from "@/lib/platform/ids";
import { DAY } from "@/lib/platform/time";

const CACHE_KB = 2 * 2 ** 20;

export class SeedStore {
  readonly tx: Tx;
  readonly #connection: Sqlite.Database;
  readonly #packsBefore = Date.now() - DAY;
  /** By the kind of their subjects. */
  readonly #toPack = new Map<string | undefined, StripeCall[]>();

  /** Nothing else may have the file open. */
  constructor(file: string) {
    this.#connection = new Sqlite(file);
    this.#connection.unsafeMode();
    for (const setting of ["journal_mode = OFF", "synchronous = OFF", "foreign_keys = OFF"])
      this.#connection.pragma(setting);
    this.#connection.pragma(`cache_size = -${CACHE_KB}`);
    keepStatements(this.#connection);
    this.tx = Object.assign(drizzle(this.#connection), { locking });
    this.#connection.exec("begin");
  }

  /** Those of earlier days go straight into the packs that a worker would have made of them. */
  async addCalls(subject: string, exchanges: Exchange[]): Promise<void> {
    if (exchanges.some(({ createdAt }) => createdAt >= this.#packsBefore))
      return addStripeCalls(this.tx, subject, exchanges);
    const waiting = this.#toPack.get(kindOf(subject)) ?? [];
    this.#toPack.set(kindOf(subject), waiting);
    for (const exchange of exchanges) waiting.push({ id: newId("call"), subject, ...exchange });
    if (waiting.length >= CALLS_IN_A_PACK) await this.#pack(waiting.splice(0));
  }

  async #pack(calls: StripeCall[]): Promise<void> {
    if (calls.length > 0) await addPack(this.tx, await packOf(calls), calls);
  }

  async close(): Promise<void> {
    for (const calls of this.#toPack.values()) await this.#pack(calls);
    this.#connection.exec("commit");
    this.#connection.pragma("journal_mode = WAL");
    this.#connection.close();
  }
}
