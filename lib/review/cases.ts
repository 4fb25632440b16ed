import {
  listAttempts,
  listCases,
  listScans,
  type AttemptRow,
  type CaseFilter,
  type CaseRow,
  type ScanRow,
} from "@/db/dashboard/lists";
import type { Listing } from "@/db/dashboard/paging";

import { listStripeCalls, type StripeCall } from "@/db/stripe-calls";
import type { Desk } from "@/lib/auth/sessions";

export interface CaseDetail {
  case: CaseRow;
  attempts: AttemptRow[];
  scans: ScanRow[];

  /** The calls behind the newest piece of evidence. */
  calls: StripeCall[];
}

export function getCases({ db }: Desk, filter: CaseFilter): Promise<Listing<CaseRow>> {
  return listCases(db.read, { ...filter, status: "open" });
}

export async function getCase({ db }: Desk, id: string): Promise<CaseDetail | null> {
  const [found] = (await listCases(db.read, { id })).rows;
  if (!found) return null;
  const { rows: attempts } = await listAttempts(db.read, { case: id });
  const { rows: scans } = await listScans(db.read, { case: id });
  const newest = attempts[0] ?? scans[0];
  return {
    case: found,
    attempts,
    scans,

    calls: newest ? await listStripeCalls(db.read, newest.id) : [],
  };
}
