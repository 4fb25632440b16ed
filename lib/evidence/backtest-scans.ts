/** Judges stored scans under a draft policy, and under the version that the draft was made from. */
import { findLastPaid } from "@/db/queries/billing/invoices";
import type { Backtest, Change, JudgedScan } from "@/db/queries/evidence/backtests";
import { findUsualBill } from "@/db/queries/scans/scans";
import type { Policy } from "@/lib/risk/policy";
import { weighScan, type ScanRuling } from "@/lib/risk/scan-ruling";
import type { Services } from "@/lib/services";
import { gatherEvidence } from "./gather";

type ScanTally = NonNullable<Backtest["scanTally"]>;

/** A scan doesn't store what it called for, so both sides are worked out from the same history. */
async function weighAgain(
  services: Services,
  scan: JudgedScan,
  policies: Record<"base" | "draft", Policy>,
): Promise<Record<"before" | "after", ScanRuling>> {
  const { read } = services.db;
  const { accountId, email, amount, currency, createdAt: at } = scan;
  const due = amount !== null && currency !== null ? { amount, currency } : null;
  const bill = due && !scan.standsIn ? { due, usual: await findUsualBill(read, scan, at) } : null;
  const paid = await findLastPaid(read, accountId, at);
  const lastPaid = paid && { amount: paid.total, currency: paid.currency };
  const under = async (policy: Policy): Promise<ScanRuling> => {
    const subject = { occasion: "scan", accountId, email, at, bill } as const;
    const { findings } = await gatherEvidence(services, read, subject, policy, at);
    return weighScan({ ...scan, due, lastPaid, findings }, policy);
  };
  return { before: await under(policies.base), after: await under(policies.draft) };
}

/** Counts the scan in the tally, and returns its change if it has one. */
export async function judgeScan(
  services: Services,
  scan: JudgedScan,
  policies: Record<"base" | "draft", Policy>,
  tally: ScanTally,
): Promise<Omit<Change, "backtestId"> | null> {
  const { id, verdict, createdAt } = scan;
  const rulings = await weighAgain(services, scan, policies);
  const [before, after] = [rulings.before.outcome, rulings.after.outcome];
  const changed = before !== after || rulings.before.amount !== rulings.after.amount;
  const cell = tally.find(
    (known) =>
      known.verdict === verdict &&
      known.before === before &&
      known.after === after &&
      known.changed === changed,
  );
  if (cell) cell.n += 1;
  else tally.push({ verdict, before, after, changed, n: 1 });
  if (!changed) return null;
  const { explanation } = rulings.after;
  return { id, subject: "scan", before, after, credit: null, verdict, explanation, createdAt };
}
