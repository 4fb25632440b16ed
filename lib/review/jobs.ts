import { NO_LOCK } from "@/db/locks";
import { retryJobs } from "@/db/queries/system/jobs";
import type { OperatorContext } from "@/lib/auth/sessions";
import { ok, type Result } from "@/lib/platform/messages";

/** Every job is safe to run twice, so all that have failed can be tried again at once. */
export async function retryFailedJobs({ db, now }: OperatorContext): Promise<Result<null>> {
  await db.write((tx) => retryJobs(tx, now()), NO_LOCK);
  return ok(null);
}
