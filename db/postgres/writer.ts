/** Decides when each of this process's writes begins, and which of them share a transaction. */
import { isStoreError, messageOf, StoreError } from "@/lib/platform/errors";
import { SECOND } from "@/lib/platform/time";
import type { Database, Lock, WriteError } from "../connection";
import { NO_LOCK, WHOLE_STORE } from "../locks";
import { isDeadlock } from "./errors";
import { LocksInUse } from "./locking";
import type { Server } from "./server";
import { transact, type Work } from "./transaction";

/** How many transactions of each kind run at once. The others wait here, and hold no connection. */
const AT_ONCE = {
  locked: 8,
  // Few, so that under load each has many writes to share its round trips and its flush to disk.
  shared: 2,
};
type Kind = keyof typeof AT_ONCE;

export const WRITERS = AT_ONCE.locked + AT_ONCE.shared;

const SHARERS_AT_MOST = 16;
const LONG_WAIT = 5 * SECOND;
const DEADLOCKS_AT_MOST = 5;

interface Turn {
  kind: Kind;
  work: Work;
  locks: Lock[];
  isAlone: boolean;
  deadlocks: number;
  askedAt: number;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** How a write whose transaction failed is run again. Null if it is not. */
function nextTry(turn: Turn, error: unknown, wasShared: boolean): Turn | null {
  const own: Turn = { ...turn, kind: "locked" };
  if (error instanceof LocksInUse) return { ...own, locks: error.locks };
  // Rows are locked in no set order by statements that change many, as when rings merge.
  if (isDeadlock(error))
    return turn.deadlocks < DEADLOCKS_AT_MOST ? { ...own, deadlocks: turn.deadlocks + 1 } : null;
  // One of the sharers is at fault, and must take only itself back.
  return wasShared && !isStoreError(error) ? own : null;
}

export class Writer {
  /** The last write that the store itself refused. */
  lastWriteError: WriteError | null = null;
  #waiting: Turn[] = [];
  readonly #running = new Set<{ kind: Kind; turns: Turn[]; done: Promise<void> }>();
  #next: NodeJS.Immediate | null = null;

  constructor(private readonly server: Server) {}

  readonly write: Database["write"] = (work, named = NO_LOCK, { repeatable = false } = {}) =>
    new Promise((resolve, reject) => {
      const [locks, isAlone] = named === WHOLE_STORE ? [NO_LOCK, true] : [named, false];
      const kind = repeatable && !isAlone ? "shared" : "locked";
      this.#waiting.push({
        kind,
        work,
        locks,
        isAlone,
        deadlocks: 0,
        askedAt: Date.now(),
        resolve,
        reject,
      });
      // Lets the other requests of this turn of the event loop join.
      this.#next ??= setImmediate(() => this.#dispatch());
    });

  async idle(): Promise<void> {
    for (this.#dispatch(); this.#running.size > 0;)
      await Promise.all([...this.#running].map(({ done }) => done));
  }

  /** Begins every waiting write that has room, and that needs no lock which an earlier one of ours does. */
  #dispatch(): void {
    this.#next = null;
    const running = [...this.#running];
    const taken = new Set(running.flatMap(({ turns }) => turns.flatMap(({ locks }) => locks)));
    const room = { ...AT_ONCE };
    for (const { kind } of running) room[kind] -= 1;

    const groups: { kind: Kind; turns: Turn[] }[] = [];
    this.#waiting = this.#waiting.filter((turn) => {
      const { kind, locks } = turn;
      const isFree = !locks.some((name) => taken.has(name));
      for (const name of locks) taken.add(name);
      if (!isFree) return true;
      const open = kind === "shared" && groups.findLast((group) => group.kind === kind);
      if (open && open.turns.length < SHARERS_AT_MOST) open.turns.push(turn);
      else if (room[kind]-- > 0) groups.push({ kind, turns: [turn] });
      else return true;
      return false;
    });
    for (const group of groups) {
      const done = this.#commit(group.turns).then(() => {
        this.#running.delete(entry);
        this.#dispatch();
      });
      const entry = { ...group, done };
      this.#running.add(entry);
    }
  }

  async #commit(turns: Turn[]): Promise<void> {
    const works = turns.map(({ work }) => work);
    const locks = turns[0]?.isAlone ? WHOLE_STORE : turns.flatMap((turn) => turn.locks);
    try {
      const results = await transact(this.server, works, locks);
      for (const [index, turn] of turns.entries()) turn.resolve(results[index]);
    } catch (error) {
      const again = turns.flatMap((turn) => nextTry(turn, error, turns.length > 1) ?? []);
      if (again.length > 0) return void this.#waiting.unshift(...again);
      if (isStoreError(error)) this.#noteError(messageOf(error));
      for (const turn of turns) turn.reject(error);
    }
  }

  /** Those who have waited long behind the failed write would only wait as long again. */
  #noteError(message: string): void {
    const at = Date.now();
    this.lastWriteError = { at, message };
    this.#waiting = this.#waiting.filter((turn) => {
      if (turn.askedAt > at - LONG_WAIT) return true;
      turn.reject(new StoreError(message));
      return false;
    });
  }
}
