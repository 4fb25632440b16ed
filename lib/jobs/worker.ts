import type { Job, JobKind } from "@/db/queries/system/jobs";
import { SECOND, sleep } from "@/lib/platform/time";
import type { Handler, Handlers, JobContext } from "./handler";
import { claim, handBack, runJob } from "./queue";

const POLL_MS = 200;
/** Half of what Docker waits before it kills a process. */
const FINISH_MS = 5 * SECOND;

/** Repeats a step until the signal fires. A step that throws is logged and comes round again. */
export async function repeat(
  { db, log }: JobContext,
  everyMs: number,
  signal: AbortSignal,
  step: () => Promise<unknown>,
): Promise<void> {
  while (!signal.aborted) {
    await step().catch(async (error: unknown) => {
      // An outage has one line when it begins, and not one from each step each second.
      if (!db.outage()) log.error({ err: error }, "The worker met an error");
      await sleep(SECOND, signal);
    });
    await sleep(everyMs, signal);
  }
}

async function workOnKind<Context extends JobContext>(
  context: Context,
  kind: JobKind,
  handler: Handler<Context>,
  signal: AbortSignal,
): Promise<void> {
  const running = new Set<Job>();
  // It is woken by a job's end or by the signal, whichever comes first.
  let wake = (): void => undefined;
  signal.addEventListener("abort", () => wake(), { once: true });
  await repeat(context, POLL_MS, signal, async () => {
    while (!signal.aborted) {
      if (running.size >= handler.concurrency) {
        await new Promise<void>((resolve) => (wake = resolve));
        continue;
      }
      const jobs = await claim(context, kind, handler.concurrency - running.size);
      if (jobs.length === 0) return;
      for (const job of jobs) {
        running.add(job);
        void runJob(context, handler, job)
          .catch((error: unknown) =>
            context.log.error({ err: error, job: job.id }, "Could not record a job’s end"),
          )
          .finally(() => {
            running.delete(job);
            wake();
          });
      }
      // Jobs that never leave the process would otherwise keep requests from being served.
      await sleep(0);
    }
  });
  const giveUpAt = performance.now() + FINISH_MS;
  while (running.size > 0 && performance.now() < giveUpAt) await sleep(10);
  // Where that fails, as while the database is down, the lease lapses.
  await Promise.allSettled([...running].map((job) => handBack(context, job)));
}

/** Runs jobs until the signal fires, then finishes those in hand or hands them back. */
export async function workOnJobs<Context extends JobContext>(
  context: Context,
  handlers: Handlers<Context>,
  signal: AbortSignal,
): Promise<void> {
  const kinds = Object.keys(handlers) as JobKind[];
  await Promise.all(kinds.map((kind) => workOnKind(context, kind, handlers[kind], signal)));
}

/** Runs the jobs that are due, and those that they add, and then returns. */
export async function workUntilIdle<Context extends JobContext>(
  context: Context,
  handlers: Handlers<Context>,
): Promise<void> {
  for (let found = true; found;) {
    found = false;
    for (const kind of Object.keys(handlers) as JobKind[]) {
      const jobs = await claim(context, kind, handlers[kind].concurrency);
      await Promise.all(jobs.map((job) => runJob(context, handlers[kind], job)));
      found ||= jobs.length > 0;
    }
  }
}
