import { listDebts, type Debt } from "@/db/case-money";
import { addNote, findCase, listNotes, updateCase, type Note } from "@/db/cases";
import { listAttempts, listScans, type AttemptRow, type ScanRow } from "@/db/dashboard/lists";
import type { Listing } from "@/db/dashboard/paging";
import { listCases, type CaseFilter, type CaseRow } from "@/db/dashboard/queue";
import { findOperator } from "@/db/operators";
import { listInForce } from "@/db/restrictions";
import { listStripeCalls, type StripeCall } from "@/db/stripe-calls";
import type { Desk } from "@/lib/auth/sessions";
import { fail, ok, type Result } from "@/lib/messages";
import { DAY, startOfLast } from "@/lib/time";
import { audit } from "./audit";
import { getNeighbours, type Neighbours } from "./graph";
import { MAX_NOTE } from "./verdicts";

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
};

export function getCases(
  { db, now, operator }: Desk,
  { assignee, age, days, ...filter }: QueueFilter,
): Promise<Listing<CaseRow>> {
  const [from, to] = age ? AGES[age] : [0, Infinity];
  return listCases(db.read, {
    ...filter,
    status: filter.status ?? (filter.verdict ? "resolved" : "open"),
    assignee: assignee === "me" ? operator.email : null,
    unassigned: assignee === "nobody",
    openedSince: Math.max(now() - to, 0),
    openedBefore: from && now() - from,
    resolvedSince: days ? startOfLast(Number(days), now()) : null,
  });
}

export interface CaseDetail {
  case: CaseRow;
  attempts: AttemptRow[];
  scans: ScanRow[];
  debts: Debt[];
  neighbours: Neighbours;
  notes: Note[];
  /** Whether a restriction of this case's is in force. */
  held: boolean;
  /** The calls behind the newest piece of evidence. */
  calls: StripeCall[];
}

export async function getCase(desk: Desk, id: string): Promise<CaseDetail | null> {
  const { read } = desk.db;
  const [found] = (await listCases(read, { id })).rows;
  if (!found) return null;
  const { rows: attempts } = await listAttempts(read, { case: id, size: 10 });
  const { rows: scans } = await listScans(read, { case: id, size: 10 });
  const newest = attempts[0] ?? scans[0];
  return {
    case: found,
    attempts,
    scans,
    debts: await listDebts(read, found.accountId),
    neighbours: await getNeighbours(desk, found.accountId),
    notes: await listNotes(read, [id]),
    held: (await listInForce(read, found.accountId)).some(({ caseId }) => caseId === id),
    calls: newest ? await listStripeCalls(read, newest.id) : [],
  };
}

/** An empty email takes them from whoever has them. */
export function assignCases(desk: Desk, ids: string[], email: string): Promise<Result<null>> {
  return desk.db.write(async (tx) => {
    const assignee = email === "" ? null : (await findOperator(tx, email))?.email;
    if (assignee === undefined) return fail("not_found");
    for (const id of ids) {
      const found = await findCase(tx, id);
      if (!found || found.assignee === assignee) continue;
      await updateCase(tx, id, { assignee });
      await audit(desk, tx, {
        action: "case_assigned",
        subject: id,
        accountId: found.accountId,
        before: { assignee: found.assignee },
        after: { assignee },
      });
    }
    return ok(null);
  });
}

export function writeNote(desk: Desk, caseId: string, typed: string): Promise<Result<null>> {
  const text = typed.trim();
  return desk.db.write(async (tx) => {
    const found = await findCase(tx, caseId);
    if (!found) return fail("not_found");
    if (text === "" || text.length > MAX_NOTE) return fail("note_invalid");
    await addNote(tx, { caseId, author: desk.operator.email, text, createdAt: desk.now() });
    await audit(desk, tx, {
      action: "note_added",
      subject: caseId,
      accountId: found.accountId,
      after: { note: text },
    });
    return ok(null);
  });
}
