import { randomUUID } from "node:crypto";
import { and, desc, eq, gte, lte, ne, sql } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { finder } from "@/db/prepared";
import { first } from "@/db/rows";
import { runs } from "@/db/schema";
import { newId } from "@/lib/platform/ids";
import type { RunTrigger, ScanStatus } from "@/lib/risk/vocabulary";

export type Run = typeof runs.$inferSelect;

export const findRun = finder(runs, runs.id);

export async function findNewestRun(db: Reader): Promise<Run | null> {
  return first(await db.select().from(runs).orderBy(desc(runs.createdAt), desc(runs.id)).limit(1));
}

/** The first that evaluated at least so many subscriptions. */
export async function findFirstFinishedRun(db: Reader, evaluated: number): Promise<Run | null> {
  const wanted = and(eq(runs.state, "finished"), gte(runs.evaluated, evaluated));
  return first(await db.select().from(runs).where(wanted).orderBy(runs.createdAt).limit(1));
}

export async function hasManualRun(db: Reader): Promise<boolean> {
  return (
    (await db.select({ id: runs.id }).from(runs).where(ne(runs.trigger, "schedule")).limit(1))
      .length > 0
  );
}

/** Where the next run begins: at the top, or where the last one ended early. */
function startAfter(last: Run | null): Pick<Run, "cursor" | "continues"> {
  if (!last || last.state === "finished") return { cursor: null, continues: null };
  return { cursor: last.cursor, continues: last.continues ?? last.id };
}

/** Adds a run that nobody holds yet. Returns null while another is running. */
export async function addRun(tx: Tx, trigger: RunTrigger, now: number): Promise<Run | null> {
  const start = startAfter(await findNewestRun(tx));
  const run = {
    id: newId("run"),
    trigger,
    state: "running",
    ...start,
    leaseUntil: 0,
    createdAt: now,
  } as const;
  return first(await tx.insert(runs).values(run).onConflictDoNothing().returning());
}

/** Whoever holds the run finishes the scans in hand, then stops it. One that nobody holds stops now. */
export async function askRunToStop(tx: Tx, now: number): Promise<void> {
  const running = eq(runs.state, "running");
  await tx.update(runs).set({ stopAskedAt: now }).where(running);
  await tx
    .update(runs)
    .set({ state: "stopped", endedAt: now })
    .where(and(running, lte(runs.leaseUntil, now)));
}

/** Takes the running run, unless someone holds it. */
export async function claimRun(tx: Tx, now: number, leaseUntil: number): Promise<Run | null> {
  return first(
    await tx
      .update(runs)
      .set({ leaseToken: randomUUID(), leaseUntil })
      .where(and(eq(runs.state, "running"), lte(runs.leaseUntil, now)))
      .returning(),
  );
}

/** Changes the run, and counts a scan if one is given. Returns null if it is no longer ours. */
export async function updateLeasedRun(
  tx: Tx,
  run: Run,
  change: Partial<Run>,
  counted?: ScanStatus,
): Promise<Run | null> {
  return first(
    await tx
      .update(runs)
      .set({ ...change, ...(counted && { [counted]: sql`${runs[counted]} + 1` }) })
      .where(
        and(
          eq(runs.id, run.id),
          eq(runs.state, "running"),
          eq(runs.leaseToken, run.leaseToken ?? ""),
        ),
      )
      .returning(),
  );
}
