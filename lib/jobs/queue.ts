/** The life of one job: claimed under a lease, run, then deleted, put off or given up. */
import { NO_LOCK } from "@/db/locks";
import {
  claimJobs,
  deleteLeasedJob,
  updateLeasedJob,
  type Job,
  type JobKind,
} from "@/db/queries/system/jobs";
import { messageOf } from "@/lib/platform/errors";
import { DAY, MINUTE, SECOND } from "@/lib/platform/time";
import type { Handler, JobContext, JobFailure } from "./handler";
import { LEASE_MS, whileRenewing } from "./lease";
import { persist } from "./persist";

const GIVE_UP_AFTER = 3 * DAY;
const TRIES_BEFORE_GIVING_UP = 5;

/** The pause grows with the job's age, so a short outage is soon made up for and a long one is cheap. */
function pauseFor(ageMs: number): number {
  const pause = Math.min(Math.max(ageMs / 3, SECOND), 10 * MINUTE);
  return Math.round(pause * (0.8 + Math.random() * 0.2));
}

export function claim({ db, now }: JobContext, kind: JobKind, count: number): Promise<Job[]> {
  return db.write((tx) => claimJobs(tx, kind, count, now(), now() + LEASE_MS), NO_LOCK);
}

async function putOff(context: JobContext, job: Job, jobFailure: JobFailure): Promise<void> {
  const { now, log } = context;
  const age = now() - job.createdAt;
  // Age alone is not enough: a job may be old only because no worker was running.
  const giveUp =
    job.tries >= TRIES_BEFORE_GIVING_UP && (jobFailure.permanent || age > GIVE_UP_AFTER);
  const about = { job: job.id, kind: job.kind, subject: job.subject, tries: job.tries };
  if (giveUp) log.error(about, `Gave up a job: ${jobFailure.message}`);
  else if (job.tries === 1) log.warn(about, `A job will be tried again: ${jobFailure.message}`);
  await persist(
    context,
    (tx) =>
      updateLeasedJob(tx, job, {
        state: giveUp ? "failed" : "pending",
        dueAt: now() + pauseFor(Math.min(age, 2 ** job.tries * SECOND * 3)),
        leaseToken: null,
        lastError: jobFailure.message,
      }),
    NO_LOCK,
  );
}

const handedBack = new WeakSet<Job>();

/** Frees a running job for another worker now, and not when its lease lapses. What it still does here is ignored. */
export async function handBack({ db, now, log }: JobContext, job: Job): Promise<void> {
  handedBack.add(job);
  await db.write((tx) => updateLeasedJob(tx, job, { dueAt: now(), leaseToken: null }), NO_LOCK);
  log.info({ job: job.id, kind: job.kind }, "Handed a job back");
}

export async function runJob<Context extends JobContext>(
  context: Context,
  handler: Handler<Context>,
  job: Job,
): Promise<void> {
  const { db, now, log } = context;
  const renew = (): Promise<void> =>
    db.write((tx) => updateLeasedJob(tx, job, { dueAt: now() + LEASE_MS }), NO_LOCK);
  const jobFailure = await whileRenewing(log, renew, () => handler.run(context, job)).catch(
    (error: unknown): JobFailure => {
      if (!handedBack.has(job))
        log.error({ err: error, job: job.id, kind: job.kind }, "A job threw");
      return { message: messageOf(error) };
    },
  );
  if (handedBack.has(job)) return;
  if (jobFailure) await putOff(context, job, jobFailure);
  else await persist(context, (tx) => deleteLeasedJob(tx, job), NO_LOCK);
}
