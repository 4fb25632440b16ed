import type { Listing } from "@/db/paging";
import { listDebts, type Debt } from "@/db/queries/cases/case-money";
import { listNotes, type Note } from "@/db/queries/cases/cases";
import { listInForce } from "@/db/queries/cases/restrictions";
import { followRing } from "@/db/queries/cases/ring-verdicts";
import { listCited, type Cited } from "@/db/queries/dashboard/cited";
import {
  listAttempts,
  listScans,
  type AttemptRow,
  type ScanRow,
} from "@/db/queries/dashboard/lists";
import { listCases, listQueue, type CaseFilter, type CaseRow } from "@/db/queries/dashboard/queue";
import { listStripeCalls, type StripeCall } from "@/db/queries/stripe/stripe-calls";
import type { OperatorContext } from "@/lib/auth/sessions";
import { DAY } from "@/lib/platform/time";
import { getUnpassedCode, type CodeDetail } from "./codes";
import { getNeighbours, type Neighbours } from "./graph";
import { sinceOf } from "./period";
import { getRingSummary, type RingSummary } from "./rings";

/** How long a case has been open: from, and up to. */
export const AGES = {
  under_a_day: [0, DAY],
  one_to_seven_days: [DAY, 7 * DAY],
  over_a_week: [7 * DAY, Infinity],
} as const;
export type Age = keyof typeof AGES;

/** The filter as the page has it. */
export type QueueFilter = Omit<CaseFilter, "assignee"> & {
  assignee?: "me" | "nobody" | null;
  age?: Age | null;
  /** Resolved in so many days. */
  days?: string | null;
  rows?: "one_for_each_case" | null;
};

async function filterOf(
  context: OperatorContext,
  { assignee, age, days, ring, ...filter }: QueueFilter,
): Promise<CaseFilter> {
  const { db, now, operator } = context;
  const [from, to] = age ? AGES[age] : [0, Infinity];
  return {
    ...filter,
    ring: ring && ((await followRing(db.read, ring))?.id ?? ring),
    status: filter.status ?? (filter.verdict ? "resolved" : "open"),
    assignee: assignee === "me" ? operator.email : null,
    unassigned: assignee === "nobody",
    openedSince: Math.max(now() - to, 0),
    openedBefore: from && now() - from,
    resolvedSince: sinceOf(context, days),
  };
}

/** One for each account, whether or not it is in a ring. */
export async function getCases(
  context: OperatorContext,
  filter: QueueFilter,
): Promise<Listing<CaseRow>> {
  return listCases(context.db.read, await filterOf(context, filter));
}

/** With `ring`, the case stands for all of that ring. */
export type QueueRow = CaseRow & { ring?: RingSummary | null };

/** A ring is one row, unless the filter asks for the cases of one, or for every case. */
export async function getQueue(
  context: OperatorContext,
  filter: QueueFilter,
): Promise<Listing<QueueRow>> {
  if (filter.ring || filter.rows) return getCases(context, filter);
  const listing = await listQueue(context.db.read, await filterOf(context, filter));
  const rows = listing.rows.map(async (row) =>
    row.ringId ? { ...row, ring: await getRingSummary(context, row.ringId) } : row,
  );
  return { ...listing, rows: await Promise.all(rows) };
}

export interface CaseDetail {
  case: CaseRow;
  cited: Cited;
  attempts: AttemptRow[];
  scans: ScanRow[];
  debts: Debt[];
  neighbours: Neighbours;
  notes: Note[];
  code: CodeDetail | null;
  /** Whether a restriction of this case's is in force. */
  restricted: boolean;
  /** The calls behind the newest piece of evidence. */
  calls: StripeCall[];
}

export async function getCase(context: OperatorContext, id: string): Promise<CaseDetail | null> {
  const { read } = context.db;
  const [found] = (await listCases(read, { id })).rows;
  if (!found) return null;
  const { rows: attempts } = await listAttempts(read, { case: id, size: 10 });
  const { rows: scans } = await listScans(read, { case: id, size: 10 });
  const newest = attempts[0] ?? scans[0];
  return {
    case: found,
    cited: await listCited(read, found.findings),
    attempts,
    scans,
    debts: await listDebts(read, found.accountId),
    neighbours: await getNeighbours(context, found.accountId),
    notes: await listNotes(read, [id]),
    code: await getUnpassedCode(context, found.accountId),
    restricted: (await listInForce(read, found.accountId)).some(({ caseId }) => caseId === id),
    calls: newest ? await listStripeCalls(read, newest.id) : [],
  };
}
