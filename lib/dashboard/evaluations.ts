import type { Listing } from "@/db/paging";
import { listCited, type Cited } from "@/db/queries/dashboard/cited";
import { listAttempts, type AttemptFilter, type AttemptRow } from "@/db/queries/dashboard/lists";
import { listStripeCalls, type StripeCall } from "@/db/queries/stripe/stripe-calls";
import { listJobsAbout, type Job } from "@/db/queries/system/jobs";
import type { OperatorContext } from "@/lib/auth/sessions";
import { dayOf } from "@/lib/platform/time";
import { isOneOf } from "@/lib/risk/vocabulary";
import { isReportable } from "@/lib/stripe/account-api";
import { getCodeDetail, type CodeDetail } from "./codes";
import { midnightOf, sinceOf } from "./period";

export interface EvaluationDetail {
  attempt: AttemptRow;
  cited: Cited;
  calls: StripeCall[];
  jobs: Job[];
  code: CodeDetail | null;
}

/** The filter as the page has it: so many days up to today, or the one day `2026-12-21`. */
export type EvaluationFilter = Omit<AttemptFilter, "score"> &
  Partial<Record<"days" | "day" | "score", string | null>>;

export function getEvaluations(
  context: OperatorContext,
  { days, day, score, ...filter }: EvaluationFilter,
): Promise<Listing<AttemptRow>> {
  const date = (/^\d{4}-/.test(day ?? "") && dayOf(Date.parse(`${day}T00:00:00Z`))) || null;
  return listAttempts(context.db.read, {
    ...filter,
    since: date ? midnightOf(context, date) : sinceOf(context, days),
    until: date && midnightOf(context, date + 1),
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
