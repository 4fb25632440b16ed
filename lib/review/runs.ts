import { lock } from "@/db/locks";
import { addRun, askRunToStop, findNewestRun } from "@/db/queries/scans/runs";
import type { OperatorContext } from "@/lib/auth/sessions";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { audit } from "./audit";

/** Stores the run, which the worker then takes up. */
export function scanNow(context: OperatorContext): Promise<Result<null>> {
  return context.db.write(
    async (tx) => {
      if (!(await addRun(tx, "dashboard", context.now()))) return fail("run_in_progress");
      await audit(context, tx, {
        action: "run_started",
        subject: (await findNewestRun(tx))?.id ?? "",
      });
      return ok(null);
    },
    [lock.runs],
  );
}

export function stopRun(context: OperatorContext): Promise<Result<null>> {
  return context.db.write(
    async (tx) => {
      const run = await findNewestRun(tx);
      await askRunToStop(tx, context.now());
      if (run?.state === "running")
        await audit(context, tx, { action: "run_stopped", subject: run.id });
      return ok(null);
    },
    [lock.runs],
  );
}
