/** One box for an email, a network address, a device, or any id of ours or Stripe's. */
import { followRing } from "@/db/queries/cases/ring-verdicts";
import {
  listAccounts,
  listAttempts,
  listScans,
  type AccountRow,
  type AttemptRow,
  type ScanRow,
} from "@/db/queries/dashboard/lists";
import { readTerm } from "@/db/queries/dashboard/matching";
import { listCases, type CaseRow } from "@/db/queries/dashboard/queue";
import { findOwners, findPaymentId, findSubjectOfRequest } from "@/db/queries/dashboard/search";
import { findRun } from "@/db/queries/scans/runs";
import type { OperatorContext } from "@/lib/auth/sessions";
import { cleanEmail } from "@/lib/platform/email";
import { mailboxOf } from "@/lib/risk/mail/mailbox";

export const SHOWN = 10;

export interface Results {
  accounts: AccountRow[];
  cases: CaseRow[];
  attempts: AttemptRow[];
  scans: ScanRow[];
}

export type Exact = { is: "account" | "attempt" | "scan" | "case" | "run" | "payment"; id: string };

/** The one row that has this id, or else all that match. */
export async function search(
  { db: { read } }: OperatorContext,
  typed: string,
): Promise<Exact | Results> {
  const text = typed.trim();
  const q = (text.startsWith("req_") && (await findSubjectOfRequest(read, text))) || text;
  if (await findRun(read, q)) return { is: "run", id: q };
  const ring = q.startsWith("ring_") && (await followRing(read, q));
  if (ring) return { is: "case", id: ring.id };
  const payment = await findPaymentId(read, q);
  if (payment) return { is: "payment", id: payment };

  const filter = { q: await readTerm(read, q), size: SHOWN };
  const named = (await listAccounts(read, filter)).rows;
  const owners = (
    await findOwners(read, q, cleanEmail(q).includes("@") ? mailboxOf(q) : null)
  ).filter((id) => !named.some((row) => row.id === id));
  const results = {
    accounts: [...named, ...(await listAccounts(read, { ids: owners })).rows],
    cases: (await listCases(read, filter)).rows,
    attempts: (await listAttempts(read, filter)).rows,
    scans: (await listScans(read, filter)).rows,
  };
  const candidates: [
    Exact["is"],
    { id: string; evaluation?: string | null; accountCustomer: string | null }[],
  ][] = [
    ["account", results.accounts],
    ["case", results.cases],
    ["attempt", results.attempts],
    ["scan", results.scans],
  ];
  for (const [is, rows] of candidates) {
    const row = rows.find(
      ({ id, evaluation, accountCustomer }) =>
        id === q || evaluation === q || (is === "account" && accountCustomer === q),
    );
    if (row) return { is, id: row.id };
  }
  return results;
}
