/** A run is a row under a lease: two never overlap, and one whose process died is taken up. */
import type { Lock, Tx } from "@/db/connection";
import { lock, NO_LOCK } from "@/db/locks";
import { addRun, claimRun, findRun, updateLeasedRun, type Run } from "@/db/queries/scans/runs";
import { scannedInPass } from "@/db/queries/scans/scans";
import { addStripeCalls, type Exchange } from "@/db/queries/stripe/stripe-calls";
import { ensureJob } from "@/db/queries/system/jobs";
import { evaluationsLeft, takeEvaluation } from "@/lib/billing/evaluation-budget";
import { mirrorListed } from "@/lib/billing/mirror";
import { LEASE_MS, whileRenewing } from "@/lib/jobs/lease";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { isStoreError, messageOf } from "@/lib/platform/errors";
import { inLanes } from "@/lib/platform/lanes";
import { MINUTE } from "@/lib/platform/time";
import type { RunTrigger } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { idOf } from "@/lib/stripe/customers";
import { createPacer, privateCalendar } from "@/lib/stripe/pacer";
import { privateChoices } from "@/lib/stripe/radar-choice";
import { isReadable } from "@/lib/stripe/subscriptions";
import { catchUp } from "./catch-up";
import { locksOfScan, recordScan } from "./record-scan";
import { isScanned, scanAll, type RunEnd } from "./scan-all";
import type { ScanResult } from "./scan-subscription";

const RETRY_AFTER = 15 * MINUTE;

/** So many of a run's writes go side by side. The rest wait here, so that logins neither queue behind them nor lack a connection. */
const LANES = 5;

/** Rolls back the scan of a run that another process has taken up, or that has been stopped. */
class LeaseLost extends Error {}

export interface Progress {
  listed(count: number, hasMore: boolean): void;
  scanned(result: ScanResult): void;
}

/** Takes the run that is waiting or abandoned, else starts one if a trigger is given. */
export function takeRun({ db, now }: Services, trigger?: RunTrigger): Promise<Run | null> {
  return db.write(
    async (tx) => {
      if (trigger) await addRun(tx, trigger, now());
      return claimRun(tx, now(), now() + LEASE_MS);
    },
    [lock.runs],
  );
}

async function close(services: Services, tx: Tx, run: Run, reached: RunEnd): Promise<RunEnd> {
  const stopped = reached.reason === "interrupted" && (await findRun(tx, run.id))?.stopAskedAt;
  const end: RunEnd = stopped ? { reason: "stopped" } : reached;
  const change: Partial<Run> =
    end.reason === "interrupted"
      ? { leaseToken: null, leaseUntil: 0 }
      : {
          state: end.reason,
          error: end.reason === "failed" ? end.error : null,
          endedAt: services.now(),
        };
  // Stripe may no longer know the subscription that the run was to begin after.
  if (end.reason === "failed" && end.refused) change.cursor = null;
  if (!(await updateLeasedRun(tx, run, change))) return { reason: "interrupted" };
  return end;
}

/** Works on a run that `takeRun` gave, until it ends or the signal fires. */
export async function performRun(
  services: Services,
  run: Run,
  signal: AbortSignal,
  progress?: Progress,
): Promise<RunEnd> {
  const { db, now, log } = services;
  const trail: Exchange[] = [];
  const halt = new AbortController();
  const halted = AbortSignal.any([signal, halt.signal]);
  if (run.stopAskedAt) halt.abort();

  /** Every write to the run also tells whether it is still ours, and still wanted. */
  async function update(tx: Tx, change: Partial<Run>, result?: ScanResult): Promise<boolean> {
    const leased = await updateLeasedRun(tx, run, change, result?.status);
    if (!leased || leased.stopAskedAt) halt.abort();
    return leased !== null;
  }

  const inLane = inLanes(LANES);
  const write = (work: (tx: Tx) => Promise<void>, locks: Lock[]): Promise<void> =>
    inLane(() => db.write(work, locks));

  async function store(tx: Tx, result: ScanResult, cursor: string | null): Promise<void> {
    // Whoever has taken it up may have stored this scan already.
    if ((await findRun(tx, run.id))?.leaseToken !== run.leaseToken) throw new LeaseLost();
    await recordScan(services, tx, result, run.id);
    if (result.passing) await ensureJob(tx, "scan_customer", result.customer, now() + RETRY_AFTER);
    // Last, since the run's other scans wait for its row until this commit.
    if (!(await update(tx, { cursor }, result))) throw new LeaseLost();
  }

  const scanFrom = (from: Pick<Run, "cursor" | "continues">): Promise<RunEnd> =>
    scanAll(services, {
      after: from.cursor,
      trail,
      signal: halted,
      mayEvaluate: () => takeEvaluation(services),
      async choose({ items, hasMore }, askedAt) {
        // The first page shows what was asked. Keeping them all would grow with the account.
        trail.splice(1);
        // A write for each, so that logins get their turns in between.
        await allInTransaction(
          items
            .filter(isReadable)
            .map((listed) =>
              write(
                (tx) => mirrorListed(services, tx, listed, askedAt),
                [lock.name(idOf(listed.customer))],
              ),
            ),
        );
        const done = await scannedInPass(
          db.read,
          { id: run.id, ...from },
          items.map(({ id }) => id),
        );
        const left = items.filter((listed) => isScanned(listed) && !done.has(listed.id));
        progress?.listed(left.length, hasMore || from.continues !== null);
        return left;
      },
      async keep(result, cursor) {
        const kept = await write((tx) => store(tx, result, cursor), locksOfScan(result)).then(
          () => true,
          (error: unknown) => {
            if (!(error instanceof LeaseLost)) throw error;
            halt.abort();
            return false;
          },
        );
        if (kept) progress?.scanned(result);
      },
    });

  /** A run that goes on from another ends that one's pass first, then comes round to the top. */
  async function scanBothParts(): Promise<RunEnd> {
    const end = await scanFrom({ cursor: run.cursor, continues: run.continues });
    if (end.reason !== "finished" || run.continues === null) return end;
    const top = { cursor: null, continues: null };
    await db.write((tx) => update(tx, top), NO_LOCK);
    return scanFrom(top);
  }

  async function work(): Promise<RunEnd> {
    const end = await scanBothParts();
    if (end.reason !== "finished" && end.reason !== "limit_reached") return end;
    const listedAllSince = end.reason === "finished" ? run.createdAt : null;
    await catchUp(services, listedAllSince, { trail, signal: halted });
    return end;
  }

  const renew = (): Promise<boolean> =>
    db.write((tx) => update(tx, { leaseUntil: now() + LEASE_MS }), NO_LOCK);
  const end = await whileRenewing(log, renew, work).catch((error: unknown): RunEnd => {
    // It stays running, so that a worker goes on with it once the store is back.
    if (isStoreError(error)) throw error;
    log.error({ err: error, run: run.id }, "A run threw");
    return { reason: "failed", error: messageOf(error) };
  });
  return db.write(
    async (tx) => {
      await addStripeCalls(tx, run.id, trail);
      return close(services, tx, run, end);
    },
    [lock.runs],
  );
}

/** Has every subscription evaluated, within what is left of the daily limit, and stores nothing. */
export async function performDryRun(
  services: Services,
  signal: AbortSignal,
  progress: Progress,
): Promise<RunEnd> {
  let left = await evaluationsLeft(services);
  const pacer = createPacer(privateCalendar(), services.config.backgroundRps);
  return scanAll(
    { ...services, pacer, radarChoices: privateChoices() },
    {
      after: null,
      signal,
      afresh: true,
      mayEvaluate: () => Promise.resolve(left-- > 0),
      choose({ items, hasMore }) {
        const chosen = items.filter(isScanned);
        progress.listed(chosen.length, hasMore);
        return Promise.resolve(chosen);
      },
      keep: (result) => Promise.resolve(progress.scanned(result)),
    },
  );
}
