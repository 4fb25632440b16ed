/** Account evaluations (v2), the successor of customer evaluations. */
import type Stripe from "stripe";
import { z } from "zod";
import { SIGNAL_OF, type AttemptType } from "@/lib/risk/vocabulary";
import type { AccountApi, AccountEvaluation, EvaluationQuestion, Person } from "./account-api";
import type { Request } from "./client";
import { Fields, Id, JustId, pathTo } from "./shapes";

type CreateParams = Stripe.V2.Signals.AccountEvaluationCreateParams;

const signalOf = (type: AttemptType): string => `user_${SIGNAL_OF[type]}`;

const detailsOf = (person: Person): CreateParams["account_details"] =>
  "customer" in person ? person : { data: { contact_email: person.email } };

/** The score is a decimal string. `Number` would read null and "" as 0, which is no risk. */
const toNumber = (score: unknown): unknown =>
  typeof score === "string" && /^\d+(\.\d+)?$/.test(score) ? Number(score) : score;

const replyFor = (type: AttemptType): z.ZodType<AccountEvaluation> =>
  z
    .object({ id: Id, evaluated_signals: Fields, pending_signals: z.array(z.unknown()).catch([]) })
    .transform((wire) => {
      const { score, risk_level: level } = Fields.parse(wire.evaluated_signals[signalOf(type)]);
      return {
        id: wire.id,
        score: toNumber(score),
        level,
        pending: wire.pending_signals.includes(signalOf(type)),
      };
    });

/** Stripe wants a Radar Session or an address. With neither, there is no activity to describe. */
function activityOf({
  type,
  radarSession,
  ip,
  userAgent,
  referrer,
  occurredAt,
}: EvaluationQuestion): CreateParams["account_activity_details"] {
  const browser = { ...(userAgent && { user_agent: userAgent }), ...(referrer && { referrer }) };
  const byAddress = ip ? { data: { ip, ...browser } } : null;
  const client_details = radarSession ? { radar_session: radarSession } : byAddress;
  return client_details
    ? {
        data: {
          type: `${type}_attempt`,
          [`${type}_attempt`]: { client_details },
          occurred_at: new Date(occurredAt).toISOString(),
        },
      }
    : undefined;
}

export const accountEvaluations: AccountApi = {
  evaluate: (question) => ({
    method: "POST",
    path: "/v2/signals/account_evaluations",
    params: {
      account_details: detailsOf(question.person),
      requested_signals: [signalOf(question.type)],
      account_activity_details: activityOf(question),
    } satisfies CreateParams,
    reply: replyFor(question.type),
  }),

  report: ({ evaluation, type, person, outcome, restricted, occurredAt }) => ({
    method: "POST",
    path: "/v2/signals/account_activities",
    params: {
      type: `${type}_decision`,
      [`${type}_decision`]: {
        status: outcome === "failed" ? "blocked" : restricted ? "restricted" : "allowed",
      },
      account_evaluation: evaluation,
      account_details: detailsOf(person),
      occurred_at: new Date(occurredAt).toISOString(),
    },
    reply: JustId,
  }),

  // Its report says what we did about the evaluation. Here we neither blocked nor allowed anyone.
  unreported: ["wrong_password", "superseded"],
};

/** For a signal that was left pending. */
export const getAccountEvaluation = (
  id: string,
  type: AttemptType,
): Request<AccountEvaluation> => ({
  method: "GET",
  path: pathTo`/v2/signals/account_evaluations/${id}`,
  reply: replyFor(type),
});
