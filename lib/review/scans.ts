import { countScans, type ScanTally } from "@/db/dashboard/counts";
import {
  listRuns,
  listScans,
  type RunFilter,
  type ScanFilter,
  type ScanRow,
} from "@/db/dashboard/lists";
import type { Listing } from "@/db/dashboard/paging";

import { addRun, askRunToStop, findNewestRun, findRun, type Run } from "@/db/runs";
import { listStripeCalls, type StripeCall } from "@/db/stripe-calls";
import { countScannable } from "@/db/subscriptions";
import type { Desk } from "@/lib/auth/sessions";
import { isEnforcing } from "@/lib/billing/holds";
import { readSchedule, type Schedule } from "@/lib/billing/schedule";
import { fail, ok, type Result } from "@/lib/messages";
import { audit } from "./audit";

export interface ScanDetail {
  scan: ScanRow;
  calls: StripeCall[];
}

export interface RunDetail {
  run: Run;
  levels: ScanTally;
  calls: StripeCall[];
}

export interface RunStatus {
  newest: Run | null;
  /** Whether a process is working on the newest run. */
  attended: boolean;
  /** How many subscriptions are known so far. Stripe gives no total. */
  expected: number;
  schedule: Schedule;
  enforcing: boolean;
  mayEnforce: boolean;
}

export function getScans({ db }: Desk, filter: ScanFilter): Promise<Listing<ScanRow>> {
  return listScans(db.read, filter);
}

export async function getScan({ db }: Desk, id: string): Promise<ScanDetail | null> {
  const [scan] = (await listScans(db.read, { id })).rows;
  if (!scan) return null;
  return {
    scan,
    calls: await listStripeCalls(db.read, id),
  };
}

export function getRuns({ db }: Desk, filter: RunFilter): Promise<Listing<Run>> {
  return listRuns(db.read, filter);
}

export async function getRun({ db }: Desk, id: string): Promise<RunDetail | null> {
  const run = await findRun(db.read, id);
  return (
    run && { run, levels: await countScans(db.read, id), calls: await listStripeCalls(db.read, id) }
  );
}

export async function getRunStatus(desk: Desk): Promise<RunStatus> {
  const newest = await findNewestRun(desk.db.read);
  return {
    newest,
    attended: (newest?.leaseUntil ?? 0) > desk.now(),
    expected: newest?.state === "running" ? await countScannable(desk.db.read) : 0,
    schedule: await readSchedule(desk, desk.db.read),
    enforcing: await isEnforcing(desk.db.read),
    mayEnforce: desk.operator.role === "admin",
  };
}

/** Stores the run, which the worker then takes up. */
export function scanNow(desk: Desk): Promise<Result<null>> {
  return desk.db.write(async (tx) => {
    if (!(await addRun(tx, "dashboard", desk.now()))) return fail("run_in_progress");
    await audit(desk, tx, { action: "run_started", subject: (await findNewestRun(tx))?.id ?? "" });
    return ok(null);
  });
}

export function stopRun(desk: Desk): Promise<Result<null>> {
  return desk.db.write(async (tx) => {
    const run = await findNewestRun(tx);
    await askRunToStop(tx, desk.now());
    if (run?.state === "running") await audit(desk, tx, { action: "run_stopped", subject: run.id });
    return ok(null);
  });
}
