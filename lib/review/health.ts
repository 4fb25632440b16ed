import { cache } from "react";
import { listTroubledJobs } from "@/db/dashboard/health";
import { retryJobs, type Job } from "@/db/jobs";
import type { Desk } from "@/lib/auth/sessions";
import type { Check } from "@/lib/health/check";
import { diagnose } from "@/lib/health/diagnose";
import { ok, type Result } from "@/lib/messages";

export const getChecks = cache((desk: Desk): Promise<Check[]> => diagnose(desk));

export const getTroubledJobs = ({ db }: Desk): Promise<Job[]> => listTroubledJobs(db.read);

/** Every job is safe to run twice, so all that have failed can be tried again at once. */
export async function retryTroubledJobs({ db, now }: Desk): Promise<Result<null>> {
  await db.write((tx) => retryJobs(tx, now()));
  return ok(null);
}
