import type { Listing } from "@/db/paging";
import { listCited, type Cited } from "@/db/queries/dashboard/cited";
import { listAttempts, type AttemptFilter, type AttemptRow } from "@/db/queries/dashboard/lists";
import { listStripeCalls, type StripeCall } from "@/db/queries/stripe/stripe-calls";
import { listJobsAbout, type Job } from "@/db/queries/system/jobs";
import type { OperatorContext } from "@/lib/auth/sessions";
import { DAY, startOfLast } from "@/lib/platform/time";
import { isOneOf } from "@/lib/risk/vocabulary";
import { isReportable } from "@/lib/stripe/account-api";
import { getCodeDetail, type CodeDetail } from "./codes";

export interface EvaluationDetail {
  attempt: AttemptRow;
  cited: Cited;
  calls: StripeCall[];
  jobs: Job[];
  code: CodeDetail | null;
}

/** The filter as the page has it: so many days up to today, or the one day `2026-12-21`, in UTC. */
export type EvaluationFilter = Omit<AttemptFilter, "score"> &
  Partial<Record<"days" | "day" | "score", string | null>>;

export function getEvaluations(
  { db, now }: OperatorContext,
  { days, day, score, ...filter }: EvaluationFilter,
): Promise<Listing<AttemptRow>> {
  const dayStart = Date.parse(`${day}T00:00:00Z`) || null;
  return listAttempts(db.read, {
    ...filter,
    since: dayStart ?? (days ? startOfLast(Number(days), now()) : null),
    until: dayStart && dayStart + DAY,
    score: score && /^\d{1,2}$/.test(score) ? Number(score) : null,
  });
}

export async function getEvaluation(
  context: OperatorContext,
  id: string,
): Promise<EvaluationDetail | null> {
  const { db } = context;
  const [attempt] = (await listAttempts(db.read, { id })).rows;
  if (!attempt) return null;
  return {
    attempt,
    cited: await listCited(db.read, attempt.evidence?.findings),
    calls: await listStripeCalls(db.read, id),
    jobs: await listJobsAbout(db.read, id),
    code: await getCodeDetail(context, attempt),
  };
}

const NEVER_EVALUATED = ["not_asked", "no_radar", "imported"] as const;

/** Whether Stripe is still to hear of the attempt's outcome. */
export function awaitsReport(attempt: AttemptRow): boolean {
  const { outcome, unscoredReason, evaluationApi, failureReason } = attempt;
  const evaluated = !isOneOf(NEVER_EVALUATED, unscoredReason);
  return outcome !== null && evaluated && isReportable(evaluationApi, failureReason);
}
