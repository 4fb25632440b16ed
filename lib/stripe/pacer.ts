/** Spaces background calls so that all processes together stay within one budget. */
import type { Database } from "@/db/connection";
import { getMeta, setMeta } from "@/db/meta";
import { MINUTE, SECOND, sleep } from "@/lib/time";

/** From the first to be served to the last. */
const PRIORITIES = ["report", "job", "scan"] as const;
export type Priority = (typeof PRIORITIES)[number];

export interface Pacer {
  /** Resolves when the caller may make one call. */
  turn(priority: Priority): Promise<void>;
}

interface Waiter {
  resolve(): void;
  reject(error: unknown): void;
}

/** How much of the budget one commit may reserve. */
const BATCH_MS = 100;
/** A turn that was missed by less than this, as timers do, is made up for. */
const SLACK_MS = 20;

export function createPacer(db: Database, callsPerSecond: number): Pacer {
  const interval = SECOND / callsPerSecond;
  const queues: Record<Priority, Waiter[]> = { report: [], job: [], scan: [] };
  const waiting = (): number => PRIORITIES.reduce((sum, name) => sum + queues[name].length, 0);
  const next = (): Waiter | undefined =>
    queues[PRIORITIES.find((name) => queues[name].length > 0) ?? "scan"].shift();
  let serving = false;

  /** Books `count` turns in the shared calendar, and returns the time of the first. */
  function reserve(count: number): Promise<number> {
    return db.write(async (tx) => {
      const now = Date.now();
      const booked = Number(await getMeta(tx, "stripe_budget_until"));
      // A booking far ahead means that the machine's clock was set back.
      const start = booked > now + MINUTE ? now : Math.max(booked, now - SLACK_MS);
      await setMeta(tx, "stripe_budget_until", String(start + count * interval));
      return start;
    });
  }

  async function serve(): Promise<void> {
    serving = true;
    try {
      while (waiting() > 0) {
        const count = Math.min(waiting(), Math.ceil(BATCH_MS / interval));
        const start = await reserve(count);
        for (let slot = 0; slot < count; slot++) {
          const wait = start + slot * interval - Date.now();
          if (wait >= 1) await sleep(wait);
          next()?.resolve();
        }
      }
    } catch (error) {
      while (waiting() > 0) next()?.reject(error);
    } finally {
      serving = false;
    }
  }

  return {
    turn: (priority) =>
      new Promise((resolve, reject) => {
        queues[priority].push({ resolve, reject });
        if (!serving) void serve();
      }),
  };
}
