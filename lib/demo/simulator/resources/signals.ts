/** Account evaluations and activities, on /v2: JSON bodies, times as text, scores as decimal strings. */
import { z } from "zod";
import { invalid } from "../errors";
import type { AccountEvaluation } from "../objects";
import { retrieve, route, Text, type Route } from "../route";
import { levelOf, scorePerson } from "../scoring";
import { newStripeId, type Store } from "../store";

const SIGNALS = { user_multi_accounting: "registration", user_account_sharing: "login" } as const;

const AccountDetails = z.union([
  z.strictObject({ customer: Text }),
  z.strictObject({ data: z.strictObject({ contact_email: Text }) }),
]);

const Attempt = z
  .strictObject({
    client_details: z.union([
      z.strictObject({ radar_session: Text }),
      z.strictObject({
        data: z.strictObject({ ip: Text, user_agent: Text.optional(), referrer: Text.optional() }),
      }),
    ]),
  })
  .optional();

const Decision = z
  .strictObject({ status: z.enum(["allowed", "restricted", "blocked"]) })
  .optional();

const timeOf = (store: Store): string => new Date(store.now() * 1000).toISOString();

/** Finishes the evaluations whose signal was left pending, and sends the thin event for each. */
export function completePendingSignals(store: Store): void {
  for (const evaluation of store.all("v2.signals.account_evaluation")) {
    if (evaluation.pending_signals.length === 0) continue;
    store.save({ ...evaluation, pending_signals: [], evaluated_signals: evaluation._signals });
    store.emitThin(`${evaluation.object}.complete`, evaluation);
  }
}

const evaluate = route(
  "POST /v2/signals/account_evaluations",
  {
    account_details: AccountDetails,
    requested_signals: z.tuple([z.enum(["user_multi_accounting", "user_account_sharing"])]),
    account_activity_details: z
      .strictObject({
        data: z.strictObject({
          type: z.enum(["registration_attempt", "login_attempt"]),
          registration_attempt: Attempt,
          login_attempt: Attempt,
          occurred_at: z.iso.datetime().optional(),
        }),
      })
      .optional(),
  },
  ({ store, params: { account_details, requested_signals, account_activity_details } }) => {
    const [signal] = requested_signals;
    const type = `${SIGNALS[signal]}_attempt` as const;
    const activity = account_activity_details?.data;
    if (activity && (activity.type !== type || !activity[type]))
      throw invalid("account_activity_details.data", `${signal} needs a ${type}.`);
    const client = activity?.[type]?.client_details;
    const param = `account_activity_details.data.${type}.client_details.radar_session`;
    const session =
      client && "radar_session" in client
        ? store.get("radar.session", client.radar_session, param)
        : null;
    // Guess: a login can be scored by email alone, and either without its activity.
    const { id: key, email } =
      "customer" in account_details
        ? store.get("customer", account_details.customer, "account_details.customer")
        : { id: account_details.data.contact_email, email: account_details.data.contact_email };

    const score = scorePerson(store, SIGNALS[signal], {
      key,
      email,
      session,
    });
    const signals = {
      [signal]: {
        risk_level: levelOf(score),
        score: score.toFixed(1),
        evaluated_at: timeOf(store),
      },
    };
    const pending = store.setting("leavesSignalsPending");
    return store.save<AccountEvaluation>({
      id: newStripeId("acctevl"),
      object: "v2.signals.account_evaluation",
      livemode: false,
      created: timeOf(store),
      account_details,
      requested_signals,
      pending_signals: pending ? [signal] : [],
      ...(!pending && { evaluated_signals: signals }),
      _signals: signals,
      _radarSession: session?.id ?? null,
    });
  },
);

const report = route(
  "POST /v2/signals/account_activities",
  {
    type: z.enum(["registration_decision", "login_decision"]),
    registration_decision: Decision,
    login_decision: Decision,
    account_evaluation: Text,
    account_details: AccountDetails.optional(),
    occurred_at: z.iso.datetime().optional(),
  },
  ({ store, params }) => {
    if (!params[params.type]) throw invalid(params.type, `Missing required field: ${params.type}.`);
    store.get("v2.signals.account_evaluation", params.account_evaluation, "account_evaluation");
    const at = timeOf(store);
    return store.save({
      id: newStripeId("acctact"),
      object: "v2.signals.account_activity",
      livemode: false,
      created: at,
      occurred_at: at,
      ...params,
    });
  },
);

export const signalRoutes: Route[] = [
  evaluate,
  retrieve("/v2/signals/account_evaluations", "v2.signals.account_evaluation"),
  report,
];
