/** A run is a row under a lease: two never overlap, and one whose process died is taken up. */
import { addRun, claimRun, updateHeldRun, type Run } from "@/db/runs";
import { scannedInRun } from "@/db/scans";
import { addStripeCalls, type Exchange } from "@/db/stripe-calls";
import { LEASE_MS, whileRenewing } from "@/lib/jobs/lease";
import type { Services } from "@/lib/services";
import type { RunTrigger } from "@/lib/words";
import type { Look } from "./look";
import { recordScan } from "./record-scan";
import { walkSubscriptions, type WalkEnd } from "./walk";

export interface Progress {
  listed(count: number, hasMore: boolean): void;
  looked(look: Look): void;
}

/** Takes the run that is waiting or abandoned, else starts one if a trigger is given. */
export function takeRun({ db, now }: Services, trigger?: RunTrigger): Promise<Run | null> {
  return db.write(async (tx) => {
    if (trigger) await addRun(tx, trigger, now());
    return claimRun(tx, now(), now() + LEASE_MS);
  });
}

function closing(end: WalkEnd, now: number): Partial<Run> {
  if (end.reason === "interrupted") return { leaseToken: null, leaseUntil: 0 };
  return { state: end.reason, error: end.reason === "failed" ? end.error : null, endedAt: now };
}

/** Works on a run that `takeRun` gave, until it ends or the signal fires. */
export async function performRun(
  services: Services,
  run: Run,
  signal: AbortSignal,
  progress?: Progress,
): Promise<WalkEnd> {
  const { db, now, log } = services;
  const lost = new AbortController();
  const renew = async (): Promise<void> => {
    if (!(await db.write((tx) => updateHeldRun(tx, run, { leaseUntil: now() + LEASE_MS }))))
      lost.abort();
  };

  const trail: Exchange[] = [];
  const end = await whileRenewing(log, renew, () =>
    walkSubscriptions(services, {
      after: run.cursor,
      trail,
      signal: AbortSignal.any([signal, lost.signal]),
      async choose(subscriptions, hasMore) {
        // The first page shows what was asked. Keeping them all would grow with the account.
        trail.splice(1);
        const done = await scannedInRun(
          db.read,
          run.id,
          subscriptions.map(({ id }) => id),
        );
        const left = subscriptions.filter(({ id }) => !done.has(id));
        progress?.listed(left.length, hasMore);
        return left;
      },
      async keep(look, cursor) {
        const kept = await db.write(async (tx) => {
          const held = await updateHeldRun(tx, run, { cursor }, look.status);
          if (held) await recordScan(services, tx, look, run.id);
          return held;
        });
        if (kept) progress?.looked(look);
        else lost.abort();
      },
    }),
  ).catch((error: unknown): WalkEnd => {
    log.error({ err: error, run: run.id }, "A run threw");
    return { reason: "failed", error: error instanceof Error ? error.message : String(error) };
  });
  await db.write(async (tx) => {
    await updateHeldRun(tx, run, closing(end, now()));
    await addStripeCalls(tx, run.id, trail);
  });
  return lost.signal.aborted ? { reason: "interrupted" } : end;
}

/** Asks Stripe all that a run would, and stores nothing. */
export function performDryRun(
  services: Services,
  signal: AbortSignal,
  progress: Progress,
): Promise<WalkEnd> {
  return walkSubscriptions(services, {
    after: null,
    signal,
    choose(subscriptions, hasMore) {
      progress.listed(subscriptions.length, hasMore);
      return Promise.resolve(subscriptions);
    },
    keep: (look) => Promise.resolve(progress.looked(look)),
  });
}
