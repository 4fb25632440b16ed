import type { Reader } from "@/db/connection";
import { lock } from "@/db/locks";
import { addRun, findNewestRun } from "@/db/queries/scans/runs";
import { awaitsManualRun } from "@/lib/billing/evaluation-budget";
import { HOUR, MINUTE } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import { performRun, takeRun } from "./run";

const RETRY_AFTER = 15 * MINUTE;

export type Schedule =
  { state: "off" | "awaits_manual_run" | "running" } | { state: "due"; at: number };

export async function readSchedule(services: Services, db: Reader): Promise<Schedule> {
  const { config, now } = services;
  const last = await findNewestRun(db);
  if (last?.state === "running") return { state: "running" };
  if (config.scanIntervalHours === 0) return { state: "off" };
  if (await awaitsManualRun(services, db)) return { state: "awaits_manual_run" };
  if (!last) return { state: "due", at: now() };
  const interval = config.scanIntervalHours * HOUR;
  const retryAt = last.state === "failed" ? (last.endedAt ?? 0) + RETRY_AFTER : Infinity;
  return { state: "due", at: Math.min(last.createdAt + interval, retryAt) };
}

/** The worker's step: starts a run if one is due, and works on any that nobody holds. */
export async function runDueScans(services: Services, signal: AbortSignal): Promise<void> {
  const { db, now, log } = services;
  const isDue = async (reader: Reader): Promise<boolean> => {
    const schedule = await readSchedule(services, reader);
    return schedule.state === "due" && schedule.at <= now();
  };
  // Asked again under the lock, since another worker may just have had its turn.
  if (await isDue(db.read))
    await db.write(async (tx) => (await isDue(tx)) && addRun(tx, "schedule", now()), [lock.runs]);

  const newest = await findNewestRun(db.read);
  const run =
    newest?.state === "running" && newest.leaseUntil <= now() ? await takeRun(services) : null;
  if (!run) return;
  const end = await performRun(services, run, signal);
  if (end.reason === "failed") log.error({ run: run.id }, `A run failed: ${end.error}`);
  else log.info({ run: run.id, end: end.reason }, "A run ended");
}
