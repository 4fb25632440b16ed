import type { Account } from "@/db/accounts";
import type { Attempt } from "@/db/attempts";
import { readSignal } from "@/lib/risk/bands";
import type { Services } from "@/lib/services";
import {
  ACCOUNT_APIS,
  isRadarSessionId,
  refusesRadarSession,
  type AccountEvaluation,
} from "@/lib/stripe/account-api";
import type { CallOptions } from "@/lib/stripe/client";
import type { Answer, StripeFailure } from "@/lib/stripe/faults";
import { writeOnce } from "@/lib/stripe/write-once";
import type { UnscoredReason } from "@/lib/words";
import { ensureCustomer } from "./customer";

type RadarSession = Pick<Attempt, "radarSession" | "radarSessionState">;
export type Question = Pick<Attempt, "id" | "type" | "email" | "ip" | "userAgent"> & RadarSession;
type Scoring = Pick<Attempt, "score" | "riskLevel" | "unscoredReason">;

export interface RadarAnswer {
  /** The attempt's columns that Radar fills. */
  columns: Scoring &
    Pick<
      Attempt,
      "radarSessionState" | "evaluation" | "evaluationApi" | "evaluatedCustomer" | "evaluatedAt"
    >;
  failure: StripeFailure | null;
}

/** Sorts what the browser handed in. A malformed id is neither stored nor sent. */
export function readRadarSession(given: string): RadarSession {
  if (isRadarSessionId(given)) return { radarSession: given, radarSessionState: "sent" };
  return { radarSession: null, radarSessionState: given === "" ? "missing" : "refused" };
}

export const unscored = (
  unscoredReason: UnscoredReason,
): Scoring & Pick<Attempt, "evaluation" | "evaluatedAt"> => ({
  evaluation: null,
  evaluatedAt: null,
  score: null,
  riskLevel: null,
  unscoredReason,
});

export function scoringOf(evaluation: AccountEvaluation): Scoring {
  const reading = readSignal(evaluation);
  return evaluation.pending && !reading.riskLevel
    ? { ...reading, unscoredReason: "pending" }
    : reading;
}

/** Asks for the attempt's evaluation. Asking again, after a lost reply, makes no second one. */
export async function askRadar(
  services: Services,
  account: Account,
  question: Question,
  options: CallOptions,
): Promise<RadarAnswer> {
  const { accountApi } = services.config;
  let { radarSessionState } = question;

  async function evaluate(customer: string | null): Promise<Answer<AccountEvaluation>> {
    const radarSession = radarSessionState === "sent" ? question.radarSession : null;
    const person = customer ? { customer } : { email: question.email };
    // All that can differ between tries is in the name, since a key takes only one request.
    const name = [
      "evaluation",
      question.id,
      accountApi,
      customer ?? "email",
      radarSessionState,
    ].join(":");
    const request = ACCOUNT_APIS[accountApi].evaluate({ ...question, person, radarSession });
    const answer = await writeOnce(services, { name, request }, options);
    if (answer.ok || !radarSession || !refusesRadarSession(answer.error, radarSession))
      return answer;
    radarSessionState = "refused";
    return evaluate(customer);
  }

  // Another app's login makes no Customer, because that app may have one already.
  const makesCustomer = question.type === "registration" || account.kind === "form";
  const customer: Answer<string | null> = makesCustomer
    ? await ensureCustomer(services, account, options)
    : { ok: true, value: account.customer };
  const answer = customer.ok ? await evaluate(customer.value) : customer;
  const asked = {
    radarSessionState,
    evaluationApi: accountApi,
    evaluatedCustomer: customer.ok ? customer.value : null,
  };
  if (!answer.ok)
    return { columns: { ...asked, ...unscored(answer.error.fault) }, failure: answer.error };
  return {
    columns: {
      ...asked,
      evaluation: answer.value.id,
      evaluatedAt: services.now(),
      ...scoringOf(answer.value),
    },
    failure: null,
  };
}
