/** Stripe has two generations of the API that scores sign-ups and logins. Both look like this to us. */
import type { AccountApiName } from "@/lib/platform/modes";
import type { AttemptType, FailureReason, Outcome } from "@/lib/risk/vocabulary";
import { accountEvaluations } from "./account-evaluations";
import type { Request } from "./client";
import { customerEvaluations } from "./customer-evaluations";
import type { StripeFailure } from "./faults";

/** Whom the attempt is about: the Customer, or the email until there is one. */
export type Person = { customer: string } | { email: string };

export function personOf(customer: string | null, email: string | null): Person | null {
  if (customer) return { customer };
  return email ? { email } : null;
}

export interface EvaluationQuestion {
  type: AttemptType;
  person: Person;
  radarSession: string | null;
  ip: string | null;
  userAgent: string | null;
  referrer?: string | null;
  /** The same on every try, however late, since an idempotency key takes only one request. */
  occurredAt: number;
}

export interface AccountEvaluation {
  id: string;
  /** As Stripe sent them. `readSignal` says what they mean. */
  score: unknown;
  level: unknown;
  /** Stripe is still working on the signal. */
  pending: boolean;
}

interface Report {
  evaluation: string;
  type: AttemptType;
  person: Person;
  outcome: Outcome;
  occurredAt: number;
  /** Whether it failed because of Radar's signal. */
  suspected: boolean;
  /** Whether it succeeded, but with its usage restricted. */
  restricted: boolean;
}

export interface AccountApi {
  evaluate(question: EvaluationQuestion): Request<AccountEvaluation>;
  report(report: Report): Request<unknown>;
  /** The failures that this API has no word for, and so is not told of. */
  unreported: FailureReason[];
}

export const ACCOUNT_APIS: Record<AccountApiName, AccountApi> = {
  customer_evaluations: customerEvaluations,
  account_evaluations: accountEvaluations,
};

/** Whether the attempt's outcome is one that its API is told of. */
export const isReportable = (api: AccountApiName, failure: FailureReason | null): boolean =>
  failure === null || !ACCOUNT_APIS[api].unreported.includes(failure);

export const isRadarSessionId = (value: string): boolean => /^rse_\w{1,250}$/.test(value);

/** Whether Stripe objects to the Radar Session that we sent, and not to something else. */
export function refusesRadarSession(
  { status, param, message }: StripeFailure,
  radarSession: string,
): boolean {
  const complaint = `${param ?? ""} ${message}`;
  const named =
    /radar[ _.]?session|radar_options/i.test(complaint) || complaint.includes(radarSession);
  return (status === 400 || status === 404) && named;
}
