import { getAccount, type Account } from "@/db/queries/accounts/accounts";
import type { Attempt } from "@/db/queries/attempts/attempts";
import { makeCustomer, releaseIfDeleted, storeCustomer } from "@/lib/billing/customer";
import { timeOfId } from "@/lib/platform/ids";
import type { AccountApiName } from "@/lib/platform/modes";
import { readSignal } from "@/lib/risk/bands";
import type { UnscoredReason } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import {
  ACCOUNT_APIS,
  isRadarSessionId,
  refusesRadarSession,
  personOf,
  type AccountEvaluation,
  type Person,
} from "@/lib/stripe/account-api";
import type { CallOptions } from "@/lib/stripe/client";
import type { Answer, StripeFailure } from "@/lib/stripe/faults";
import { askEitherApi, readRadarStatus } from "@/lib/stripe/radar-choice";
import { writeOnce } from "@/lib/stripe/write-once";

type RadarSession = Pick<Attempt, "radarSession" | "radarSessionState">;
export type Question = Pick<Attempt, "id" | "type" | "email" | "ip" | "userAgent"> &
  Partial<Pick<Attempt, "referrer">> &
  RadarSession;
type Scoring = Pick<Attempt, "score" | "riskLevel" | "unscoredReason">;

export interface RadarAnswer {
  /** The attempt's columns that Radar fills. */
  columns: Scoring &
    Pick<Attempt, "radarSessionState" | "evaluation" | "evaluatedCustomer" | "evaluatedAt"> &
    Partial<Pick<Attempt, "evaluationApi">>;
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

/** Another app's login makes no Customer, because that app may have one already. */
const makesCustomer = (account: Account, { type }: Question): boolean =>
  type === "registration" || account.kind === "form";

/** Radar takes a Customer or an email. Without either, Stripe is not called at all. */
export const canAskRadar = (account: Account, question: Question): boolean =>
  makesCustomer(account, question) || personOf(account.customer, question.email) !== null;

/** Asks for the attempt's evaluation. Asking again, after a lost reply, makes no second one. */
export async function askRadar(
  services: Services,
  account: Account,
  question: Question,
  options: CallOptions & { isNew?: boolean },
): Promise<RadarAnswer> {
  let { radarSessionState } = question;

  async function evaluate(api: AccountApiName, person: Person): Promise<Answer<AccountEvaluation>> {
    const radarSession = radarSessionState === "sent" ? question.radarSession : null;
    const who = "customer" in person ? person.customer : "email";
    // All that can differ between tries is in the name, since a key takes only one request.
    const name = ["evaluation", question.id, api, who, radarSessionState].join(":");
    const occurredAt = timeOfId(question.id);
    const request = ACCOUNT_APIS[api].evaluate({ ...question, person, radarSession, occurredAt });
    const answer = await writeOnce(services, { name, request, isNew: options.isNew }, options);
    if (answer.ok || !radarSession || !refusesRadarSession(answer.error, radarSession))
      return answer;
    radarSessionState = "refused";
    return evaluate(api, person);
  }

  const without = (reason: UnscoredReason, customer: string | null): RadarAnswer["columns"] => ({
    radarSessionState,
    evaluatedCustomer: customer,
    ...unscored(reason),
  });

  const needsCustomer = !account.customer && makesCustomer(account, question);
  const known: Answer<string | null> = { ok: true, value: account.customer };
  const [status, made] = await Promise.all([
    readRadarStatus(services, "account"),
    needsCustomer ? makeCustomer(services, account, options) : known,
  ]);
  if (!made.ok)
    return {
      columns: without(status.api ? made.error.fault : "no_radar", null),
      failure: made.error,
    };

  const customer = made.value;
  const person = personOf(customer, question.email);
  if (!person) return { columns: without("no_email_or_customer", null), failure: null };
  // A new Customer is stored while Radar is thinking, so that the visitor waits for one commit fewer.
  const [reply] = await Promise.all([
    askEitherApi(services, "account", { status, ask: (api) => evaluate(api, person) }),
    needsCustomer && customer && storeCustomer(services, account, customer),
  ]);
  if (!reply) return { columns: without("no_radar", customer), failure: null };
  const { api: evaluationApi, answer } = reply;
  if (answer.ok)
    return {
      columns: {
        radarSessionState,
        evaluatedCustomer: customer,
        evaluationApi,
        evaluation: answer.value.id,
        evaluatedAt: services.now(),
        ...scoringOf(answer.value),
      },
      failure: null,
    };
  const wasKnown = customer !== null && customer === account.customer;
  if (wasKnown && (await releaseIfDeleted(services, customer, answer.error, options)))
    return askRadar(services, await getAccount(services.db.read, account.id), question, options);
  return { columns: without(answer.error.fault, customer), failure: answer.error };
}
