import type { Listing } from "@/db/paging";
import { countScannable } from "@/db/queries/billing/subscriptions";
import { listCited, type Cited } from "@/db/queries/dashboard/cited";
import { countScans, type ScanTally } from "@/db/queries/dashboard/counts";
import {
  listRuns,
  listScans,
  type RunFilter,
  type ScanFilter,
  type ScanRow,
} from "@/db/queries/dashboard/lists";
import { findNewestRun, findRun, type Run } from "@/db/queries/scans/runs";
import { listStripeCalls, type StripeCall } from "@/db/queries/stripe/stripe-calls";
import type { OperatorContext } from "@/lib/auth/sessions";
import { isEnforcing } from "@/lib/restrictions/restrict";
import { readSchedule, type Schedule } from "@/lib/scans/schedule";
import { sinceOf } from "./period";

export interface ScanDetail {
  scan: ScanRow;
  cited: Cited;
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

export function getScans(
  context: OperatorContext,
  { days, ...filter }: ScanFilter & { days?: string | null },
): Promise<Listing<ScanRow>> {
  return listScans(context.db.read, { ...filter, since: sinceOf(context, days) });
}

export async function getScan({ db }: OperatorContext, id: string): Promise<ScanDetail | null> {
  const [scan] = (await listScans(db.read, { id })).rows;
  if (!scan) return null;
  return {
    scan,
    cited: await listCited(db.read, scan.evidence?.findings),
    calls: await listStripeCalls(db.read, id),
  };
}

export function getRuns({ db }: OperatorContext, filter: RunFilter): Promise<Listing<Run>> {
  return listRuns(db.read, filter);
}

export async function getRun({ db }: OperatorContext, id: string): Promise<RunDetail | null> {
  const run = await findRun(db.read, id);
  return (
    run && { run, levels: await countScans(db.read, id), calls: await listStripeCalls(db.read, id) }
  );
}

export async function getRunStatus(context: OperatorContext): Promise<RunStatus> {
  const newest = await findNewestRun(context.db.read);
  return {
    newest,
    attended: (newest?.leaseUntil ?? 0) > context.now(),
    expected: newest?.state === "running" ? await countScannable(context.db.read) : 0,
    schedule: await readSchedule(context, context.db.read),
    enforcing: await isEnforcing(context.db.read),
    mayEnforce: context.operator.role === "admin",
  };
}
