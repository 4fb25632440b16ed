/** Stripe has two generations of the API that scores sign-ups and logins. Both look like this to us. */
import type { AccountApiName, AttemptType, Outcome } from "@/lib/words";
import { accountEvaluations } from "./account-evaluations";
import type { Request } from "./client";
import { customerEvaluations } from "./customer-evaluations";
import type { StripeFailure } from "./faults";

/** Whom the attempt is about: the Customer, or the email until there is one. */
export type Person = { customer: string } | { email: string };

export interface EvaluationQuestion {
  type: AttemptType;
  person: Person;
  radarSession: string | null;
  ip: string | null;
  userAgent: string | null;
}

export interface AccountEvaluation {
  id: string;
  /** As Stripe sent them. `readSignal` says what they mean. */
  score: unknown;
  level: unknown;
  /** Stripe is still working on the signal. */
  pending: boolean;
}

export interface Report {
  evaluation: string;
  type: AttemptType;
  person: Person;
  outcome: Outcome;
  /** Whether it failed because of Radar's signal. */
  suspected: boolean;
  /** Whether it succeeded, but with its usage held. */
  restricted: boolean;
}

export interface AccountApi {
  evaluate(question: EvaluationQuestion): Request<AccountEvaluation>;
  report(report: Report): Request<unknown>;
}

export const ACCOUNT_APIS: Record<AccountApiName, AccountApi> = {
  customer_evaluations: customerEvaluations,
  account_evaluations: accountEvaluations,
};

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
