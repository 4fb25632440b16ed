import { randomUUID } from "node:crypto";
import {
  and,
  eq,
  gt,
  inArray,
  isNotNull,
  isNull,
  lte,
  or,
  sql,
  type Placeholder,
  type SQL,
} from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { inserter, preparedByShape } from "@/db/prepared";
import { jobs } from "@/db/schema";
import { newId } from "@/lib/platform/ids";

export type Job = typeof jobs.$inferSelect;

export type JobKind =
  | "report_outcome"
  | "evaluate_late"
  | "expire_challenge"
  | "look_up_mail_server"
  | "mail_code"
  | "mail_reset"
  | "mail_confirmation"
  | "mail_restriction"
  | "mail_credit"
  | "report_usage"
  | "sync_customer"
  | "sync_charge"
  | "follow_event"
  | "scan_customer"
  | "evaluate_trial_card"
  | "bill_last_usage"
  | "end_plan"
  | "collect_invoices"
  | "settle_prepayment"
  | "credit_prepayment"
  | "issue_early_invoice"
  | "ring_verdict"
  | "deliver_webhook"
  | "deliver_alerts"
  | "backtest";

const isDue = (kind: JobKind | SQL, now: number | Placeholder): SQL | undefined =>
  and(eq(jobs.state, "pending"), eq(jobs.kind, kind), lte(jobs.dueAt, now));

// A worker that stalled past its lease must not touch a job that another has taken up.
const stillLeased = (job: Job): SQL | undefined =>
  and(eq(jobs.id, job.id), eq(jobs.leaseToken, job.leaseToken ?? ""));

const insertJob = inserter(jobs);

/** Call it in the commit that stores the fact which needs the work. */
export async function addJob(tx: Tx, kind: JobKind, subject: string, dueAt: number): Promise<void> {
  await insertJob(tx, {
    id: newId("job"),
    kind,
    subject,
    state: "pending",
    dueAt,
    tries: 0,
    createdAt: dueAt,
  });
}

/**
 * Adds the job unless one like it will run by then anyway, or is waiting to be tried again. One that
 * is running doesn't count: it may have read its facts already.
 */
export async function ensureJob(
  tx: Tx,
  kind: JobKind,
  subject: string,
  dueAt: number,
): Promise<void> {
  const alike = and(
    eq(jobs.subject, subject),
    eq(jobs.kind, kind),
    eq(jobs.state, "pending"),
    isNull(jobs.leaseToken),
  );
  const inTime = or(lte(jobs.dueAt, dueAt), gt(jobs.tries, 0));
  await tx.locking.acquire([lock.row("job", kind, subject)]);
  // Locked, or a worker could take it and read its facts before this write has committed them.
  const [waiting] = await tx.locking.rows(
    tx.select({ id: jobs.id }).from(jobs).where(and(alike, inTime)).limit(1),
    "wait",
  );
  if (waiting) return;
  // It takes the place of one that was given up, so that those don't pile up.
  await tx
    .delete(jobs)
    .where(and(eq(jobs.subject, subject), eq(jobs.kind, kind), eq(jobs.state, "failed")));
  await addJob(tx, kind, subject, dueAt);
}

/** Gives each job of these kinds that was given up one more try. */
export async function reviveJobs(tx: Tx, kinds: JobKind[], now: number): Promise<void> {
  await tx
    .update(jobs)
    .set({ state: "pending", dueAt: now })
    .where(and(eq(jobs.state, "failed"), inArray(jobs.kind, kinds)));
}

const dueKinds = preparedByShape((db: Reader, kinds: string) => {
  const names = kinds.split(" ").map((kind) => sql`(${kind})`);
  return (
    db
      .select({ kind: sql<JobKind>`kinds.column1` })
      .from(sql`(values ${sql.join(names, sql`, `)}) kinds`)
      // As a subquery with a limit, it is one look into the index for each kind, whatever the backlog.
      .where(
        sql`(select 1 from ${jobs} where ${isDue(sql`kinds.column1`, sql.placeholder("now"))}
        order by ${jobs.dueAt} limit 1) = 1`,
      )
      .prepare()
  );
});

/** Those of these kinds that have a job due. */
export async function listDueKinds(db: Reader, kinds: JobKind[], now: number): Promise<JobKind[]> {
  return (await dueKinds(db, kinds.join(" ")).execute({ now })).map(({ kind }) => kind);
}

/** Takes the oldest due jobs. Each falls due again when its lease lapses, unless it has ended. */
export async function claimJobs(
  tx: Tx,
  kind: JobKind,
  count: number,
  now: number,
  leaseUntil: number,
): Promise<Job[]> {
  // Apart from the update, in which PostgreSQL may run a subquery again and so take more than `count`.
  const oldest = await tx.locking.rows(
    tx.select({ id: jobs.id }).from(jobs).where(isDue(kind, now)).orderBy(jobs.dueAt).limit(count),
    "skip",
  );
  const ids = oldest.map(({ id }) => id);
  const claimed = await tx
    .update(jobs)
    .set({ dueAt: leaseUntil, leaseToken: randomUUID(), tries: sql`${jobs.tries} + 1` })
    .where(inArray(jobs.id, ids))
    .returning();
  return claimed.sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

export async function updateLeasedJob(tx: Tx, job: Job, change: Partial<Job>): Promise<void> {
  await tx.update(jobs).set(change).where(stillLeased(job));
}

export async function deleteLeasedJob(tx: Tx, job: Job): Promise<void> {
  await tx.delete(jobs).where(stillLeased(job));
}

export async function listJobsAbout(db: Reader, subject: string): Promise<Job[]> {
  return db.select().from(jobs).where(eq(jobs.subject, subject)).orderBy(jobs.id);
}

/** Makes the jobs that have failed due now, with their tries anew: all, or those about one subject. */
export async function retryJobs(tx: Tx, now: number, subject?: string): Promise<void> {
  const failed = and(
    isNotNull(jobs.lastError),
    isNull(jobs.leaseToken),
    subject === undefined ? undefined : eq(jobs.subject, subject),
  );
  await tx
    .update(jobs)
    .set({ state: "pending", dueAt: now, tries: 0, lastError: null })
    .where(failed);
}
