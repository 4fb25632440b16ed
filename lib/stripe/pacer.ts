/** Spaces background calls so that all processes together stay within one budget. */
import type { Database } from "@/db/connection";
import { lock } from "@/db/locks";
import { getMeta, setMeta } from "@/db/queries/system/meta";
import { MINUTE, SECOND, sleep } from "@/lib/platform/time";

/** Reports are served first. Other jobs and scans take turns, so that neither starves the other. */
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

interface Booking {
  count: number;
  start: number;
}

/** How much of the budget one commit may reserve. */
const BATCH_MS = 100;
/** A turn that was missed by less than this, as timers do, is made up for. */
const SLACK_MS = 20;

/** Books a stretch of the budget, and returns when it begins. */
export type Calendar = (durationMs: number) => Promise<number>;

function nextFree(bookedUntil: number): number {
  const now = Date.now();
  // A booking far ahead means that the machine's clock was set back.
  return bookedUntil > now + MINUTE ? now : Math.max(bookedUntil, now - SLACK_MS);
}

export const sharedCalendar =
  (db: Database): Calendar =>
  (durationMs) =>
    db.write(
      async (tx) => {
        const start = nextFree(Number(await getMeta(tx, "stripe_budget_until")));
        await setMeta(tx, "stripe_budget_until", String(start + durationMs));
        return start;
      },
      [lock.row("budget")],
    );

/** For a dry run, which stores nothing. */
export function privateCalendar(): Calendar {
  let bookedUntil = 0;
  return (durationMs) => {
    const start = nextFree(bookedUntil);
    bookedUntil = start + durationMs;
    return Promise.resolve(start);
  };
}

export function createPacer(book: Calendar, callsPerSecond: number): Pacer {
  const interval = SECOND / callsPerSecond;
  const queues: Record<Priority, Waiter[]> = { report: [], job: [], scan: [] };
  const waiting = (): number => PRIORITIES.reduce((sum, name) => sum + queues[name].length, 0);
  let order: Priority[] = ["job", "scan"];
  function next(): Waiter | undefined {
    if (queues.report.length > 0) return queues.report.shift();
    const served = order.find((name) => queues[name].length > 0) ?? "scan";
    order = served === "job" ? ["scan", "job"] : ["job", "scan"];
    return queues[served].shift();
  }
  let serving = false;

  function bookFor(waiters: number): Promise<Booking> {
    const count = Math.min(waiters, Math.ceil(BATCH_MS / interval));
    return book(count * interval).then((start) => ({ count, start }));
  }

  async function serve(): Promise<void> {
    serving = true;
    try {
      for (let ahead: Promise<Booking> | null = null; waiting() > 0;) {
        const booking: Booking = await (ahead ?? bookFor(waiting()));
        const { count, start } = booking;
        // Booked meanwhile, so that the budget isn't idle during a slow commit.
        ahead = waiting() > count ? bookFor(waiting() - count) : null;
        ahead?.catch(() => undefined);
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
