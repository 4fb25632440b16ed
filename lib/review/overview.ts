import {
  countAttempts,
  countOpenCases,
  countScans,
  type AttemptTally,
  type ScanTally,
  type Tally,
} from "@/db/dashboard/counts";
import { listCases, listRuns, type CaseRow } from "@/db/dashboard/lists";
import type { Desk } from "@/lib/auth/sessions";
import { DAY } from "@/lib/time";
import type { Signal } from "@/lib/words";

export const OVERVIEW_DAYS = 7;

export interface Overview {
  attempts: AttemptTally;
  /** Of the newest run that finished. */
  scans: ScanTally;
  runId: string | null;
  openCases: Tally<{ kind: Signal }>;
  newestCases: CaseRow[];
}

export const total = <Row extends { n: number }>(
  tally: Row[],
  wanted: (row: Row) => boolean = () => true,
): number => tally.filter(wanted).reduce((sum, { n }) => sum + n, 0);

export async function getOverview({ db: { read }, now }: Desk): Promise<Overview> {
  const [run] = (await listRuns(read, { state: "finished" })).rows;
  return {
    attempts: await countAttempts(read, now() - OVERVIEW_DAYS * DAY),
    scans: run ? await countScans(read, run.id) : [],
    runId: run?.id ?? null,
    openCases: await countOpenCases(read),
    newestCases: (await listCases(read, { status: "open" })).rows.slice(0, 6),
  };
}
