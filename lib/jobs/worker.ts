import { listDueKinds, type Job, type JobKind } from "@/db/queries/system/jobs";
import { SECOND, sleep, waitUntil } from "@/lib/platform/time";
import type { Handlers, JobContext } from "./handler";
import { claim, handBack, runJob } from "./queue";

const POLL_MS = 200;
/** Half of what Docker waits before it kills a process. */
const FINISH_MS = 5 * SECOND;

async function reportAndPause(
  { db, log }: JobContext,
  error: unknown,
  signal: AbortSignal,
): Promise<void> {
  // An outage has one line when it begins, and not one from each step each second.
  if (!db.outage()) log.error({ err: error }, "The worker met an error");
  await sleep(SECOND, signal);
}

/** Repeats a step until the signal fires. A step that throws is logged and comes round again. */
export async function repeat(
  context: JobContext,
  everyMs: number,
  signal: AbortSignal,
  step: () => Promise<unknown>,
): Promise<void> {
  while (!signal.aborted) {
    await step().catch((error: unknown) => reportAndPause(context, error, signal));
    await sleep(everyMs, signal);
  }
}

/** Runs jobs until the signal fires, then finishes those in hand or hands them back. */
export async function workOnJobs<Context extends JobContext>(
  context: Context,
  handlers: Handlers<Context>,
  signal: AbortSignal,
): Promise<void> {
  const kinds = Object.keys(handlers) as JobKind[];
  const running = new Set<Job>();
  const claiming = new Map<JobKind, Promise<void>>();
  const roomFor = (kind: JobKind): number =>
    handlers[kind].concurrency - [...running].filter((job) => job.kind === kind).length;

  async function run(kind: JobKind, job: Job): Promise<void> {
    running.add(job);
    await runJob(context, handlers[kind], job).catch((error: unknown) =>
      context.log.error({ err: error, job: job.id }, "Could not record a job’s end"),
    );
    const wasFull = roomFor(kind) === 0;
    running.delete(job);
    if (wasFull) beginClaiming(kind);
  }

  async function claimWhileThereIsRoom(kind: JobKind): Promise<void> {
    // Without the pause, jobs that never leave the process would keep requests from being served.
    for (await sleep(0); !signal.aborted; await sleep(0)) {
      const room = roomFor(kind);
      if (room === 0) return;
      const jobs = await claim(context, kind, room);
      for (const job of jobs) void run(kind, job);
      if (jobs.length < room) return;
    }
  }

  function beginClaiming(kind: JobKind): void {
    if (claiming.has(kind)) return;
    const done = claimWhileThereIsRoom(kind)
      .catch((error: unknown) => reportAndPause(context, error, signal))
      .finally(() => claiming.delete(kind));
    claiming.set(kind, done);
  }

  // One query for all kinds, so that an idle worker costs the database next to nothing, and takes no write lock.
  await repeat(context, POLL_MS, signal, async () =>
    (await listDueKinds(context.db.read, kinds, context.now())).forEach(beginClaiming),
  );
  await Promise.all(claiming.values());
  await waitUntil(() => running.size === 0, FINISH_MS);
  // Where that fails, as while the database is down, the lease lapses.
  await Promise.allSettled([...running].map((job) => handBack(context, job)));
}

/** Runs the jobs that are due, and those that they add, and then returns. */
export async function workUntilIdle<Context extends JobContext>(
  context: Context,
  handlers: Handlers<Context>,
): Promise<void> {
  const kinds = Object.keys(handlers) as JobKind[];
  const listDue = (): Promise<JobKind[]> => listDueKinds(context.db.read, kinds, context.now());
  for (let due = await listDue(); due.length > 0;) {
    for (const kind of kinds) {
      if (!due.includes(kind)) continue;
      const jobs = await claim(context, kind, handlers[kind].concurrency);
      await Promise.all(jobs.map((job) => runJob(context, handlers[kind], job)));
      due = await listDue();
    }
  }
}
