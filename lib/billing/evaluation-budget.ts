/** SCAN_DAILY_LIMIT, counted by the UTC day across all processes. */
import type { Database, Reader } from "@/db/connection";
import { lock } from "@/db/locks";
import { hasManualRun } from "@/db/queries/scans/runs";
import { takeUpTo, usesOf, type Throttle } from "@/db/queries/system/throttles";
import { DAY } from "@/lib/platform/time";
import type { Services } from "@/lib/services";

const today = ({ config, now }: Services): Throttle => ({
  key: `evaluations ${Math.floor(now() / DAY)}`,
  limit: config.scanDailyLimit,
  windowMs: DAY,
});

interface Request {
  wanted: number;
  granted: Promise<number>;
}

/** The write that has yet to begin. A run's scans share it, or each would hold a connection while it waits for the count. */
const waiting = new WeakMap<Database, Request>();

function newRequest(services: Services): Request {
  const { db, now } = services;
  const close = (): void => void (waiting.get(db) === request && waiting.delete(db));
  const granted = db.write(
    (tx) => {
      close();
      return takeUpTo(tx, today(services), request.wanted, now());
    },
    [lock.row("evaluations")],
  );
  const request: Request = { wanted: 0, granted: granted.finally(close) };
  waiting.set(db, request);
  return request;
}

/** Says whether one more evaluation may be asked for, and counts it if so. */
export async function takeEvaluation(services: Services): Promise<boolean> {
  const request = waiting.get(services.db) ?? newRequest(services);
  const place = ++request.wanted;
  return place <= (await request.granted);
}

export async function evaluationsLeft(services: Services): Promise<number> {
  const throttle = today(services);
  return Math.max(throttle.limit - (await usesOf(services.db.read, throttle, services.now())), 0);
}

export const nextReset = (now: number): number => (Math.floor(now / DAY) + 1) * DAY;

/** Stripe may charge for each evaluation, so on a live account a person goes first. */
export async function awaitsManualRun({ config }: Services, db: Reader): Promise<boolean> {
  return config.mode === "live" && !(await hasManualRun(db));
}
