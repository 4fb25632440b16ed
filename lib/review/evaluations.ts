import { listAttempts, type AttemptFilter, type AttemptRow } from "@/db/dashboard/lists";
import type { Listing } from "@/db/dashboard/paging";
import { listJobsAbout, type Job } from "@/db/jobs";
import { listStripeCalls, type StripeCall } from "@/db/stripe-calls";
import type { Desk } from "@/lib/auth/sessions";

export interface EvaluationDetail {
  attempt: AttemptRow;
  calls: StripeCall[];
  jobs: Job[];
}

export function getEvaluations({ db }: Desk, filter: AttemptFilter): Promise<Listing<AttemptRow>> {
  return listAttempts(db.read, filter);
}

export async function getEvaluation({ db }: Desk, id: string): Promise<EvaluationDetail | null> {
  const [attempt] = (await listAttempts(db.read, { id })).rows;
  if (!attempt) return null;
  return {
    attempt,
    calls: await listStripeCalls(db.read, id),
    jobs: await listJobsAbout(db.read, id),
  };
}
