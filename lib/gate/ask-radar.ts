import type { Account } from "@/db/accounts";
import type { Attempt } from "@/db/attempts";
import { readSignal } from "@/lib/risk/bands";
import type { Services } from "@/lib/services";
import type { CallOptions } from "@/lib/stripe/client";
import {
  evaluateCustomer,
  isRadarSessionId,
  refusesRadarSession,
  type CustomerEvaluation,
} from "@/lib/stripe/customer-evaluations";
import type { Answer, StripeFailure } from "@/lib/stripe/faults";
import { writeOnce } from "@/lib/stripe/write-once";
import { ensureCustomer } from "./customer";

type RadarSession = Pick<Attempt, "radarSession" | "radarSessionState">;
export type Question = Pick<Attempt, "id" | "type"> & RadarSession;

export interface RadarAnswer {
  /** The attempt's columns that Radar fills. */
  columns: Pick<
    Attempt,
    "radarSessionState" | "evaluation" | "evaluatedAt" | "score" | "riskLevel" | "unscoredReason"
  >;
  failure: StripeFailure | null;
}

/** Sorts what the browser handed in. A malformed id is neither stored nor sent. */
export function readRadarSession(given: string): RadarSession {
  if (isRadarSessionId(given)) return { radarSession: given, radarSessionState: "sent" };
  return { radarSession: null, radarSessionState: given === "" ? "missing" : "refused" };
}

/** Asks for the attempt's evaluation. Asking again, after a lost reply, makes no second one. */
export async function askRadar(
  services: Services,
  account: Account,
  question: Question,
  options: CallOptions,
): Promise<RadarAnswer> {
  let { radarSessionState } = question;

  async function evaluate(customer: string): Promise<Answer<CustomerEvaluation>> {
    const session = radarSessionState === "sent" ? question.radarSession : null;
    const name = `evaluation:${question.id}${session ? "" : ":no-session"}`;
    const request = evaluateCustomer(question.type, customer, session);
    const answer = await writeOnce(services, { name, request }, options);
    if (answer.ok || !session || !refusesRadarSession(answer.error, session)) return answer;
    radarSessionState = "refused";
    return evaluate(customer);
  }

  const customer = await ensureCustomer(services, account, options);
  const answer = customer.ok ? await evaluate(customer.value) : customer;
  if (!answer.ok) {
    const unscored = { evaluation: null, evaluatedAt: null, score: null, riskLevel: null };
    return {
      columns: { radarSessionState, ...unscored, unscoredReason: answer.error.fault },
      failure: answer.error,
    };
  }
  const evaluated = { evaluation: answer.value.id, evaluatedAt: services.now() };
  return {
    columns: { radarSessionState, ...evaluated, ...readSignal(answer.value) },
    failure: null,
  };
}
