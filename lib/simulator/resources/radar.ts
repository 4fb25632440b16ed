import { z } from "zod";
import { MINIMUM_CHARGE } from "../billing-cycle";
import { ApiError, invalid, missingParam } from "../errors";
import { Currency, Int, Meta, route, Text, type Route } from "../route";
import { levelOf, scorePayment, scorePerson } from "../scoring";
import { newStripeId } from "../store";
import { paymentMethodFor } from "../test-cards";

const PREVIEW = "2026-03-04.preview";
const SIGNALS_VERSION = "2026-03-25.dahlia";

const Contact = { email: Text.optional(), name: Text.optional(), phone: Text.optional() };

const Context = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("customer_details"),
    customer_details: z.strictObject({
      customer: Text.optional(),
      customer_data: z.strictObject(Contact).optional(),
    }),
  }),
  z.strictObject({
    type: z.literal("client_details"),
    client_details: z.strictObject({ radar_session: Text }),
  }),
]);

const reason = (suspicion: string): z.ZodOptional<z.ZodType<{ reason: string }>> =>
  z.strictObject({ reason: z.enum(["other", suspicion]) }).optional();

/** Guess: outside its preview, the endpoint doesn't exist. */
function requirePreview(version: string): void {
  if (version !== PREVIEW)
    throw new ApiError(404, { message: `Customer evaluations need Stripe-Version ${PREVIEW}.` });
}

const evaluateCustomer = route(
  "POST /v1/radar/customer_evaluations",
  { event_type: z.enum(["registration", "login"]), evaluation_context: z.array(Context).max(2) },
  ({ store, params, version }) => {
    requirePreview(version);
    const context = params.evaluation_context;
    const at = (type: string, field: string): string =>
      `evaluation_context[${context.findIndex((entry) => entry.type === type)}][${type}][${field}]`;
    const details = context.find((entry) => entry.type === "customer_details")?.customer_details;
    if (!details?.customer && !details?.customer_data)
      throw missingParam("evaluation_context[][customer_details]");
    const customer = details.customer
      ? store.get("customer", details.customer, at("customer_details", "customer"))
      : null;
    // Guesses: the entry may be left out, an id may be used again, and an unknown one is a 400.
    const sent = context.find((entry) => entry.type === "client_details")?.client_details
      .radar_session;
    const session = sent
      ? store.get("radar.session", sent, at("client_details", "radar_session"))
      : null;

    const email = customer?.email ?? details.customer_data?.email ?? null;
    const score = scorePerson(store, params.event_type, {
      key: customer?.id ?? email ?? "",
      email,
      device: session?._device ?? null,
    });
    const signal = params.event_type === "registration" ? "multi_accounting" : "account_sharing";
    return store.save({
      id: newStripeId("ceval"),
      object: "radar.customer_evaluation",
      livemode: false,
      created_at: store.now(),
      event_type: params.event_type,
      customer: customer?.id ?? null,
      events: null,
      signals: { [signal]: { score, evaluated_at: store.now(), risk_level: levelOf(score) } },
      _radarSession: session?.id ?? null,
    });
  },
);

const report = route(
  "POST /v1/radar/customer_evaluations/:id/report",
  {
    type: z.enum(["registration_success", "registration_failed", "login_success", "login_failed"]),
    registration_success: z.strictObject({ customer: Text }).optional(),
    registration_failed: reason("suspected_multi_accounting"),
    login_failed: reason("suspected_account_sharing"),
  },
  ({ store, id, params: { type, ...details }, version }) => {
    if (version.endsWith(".preview") && version >= "2026-05-27") {
      throw invalid("type", "Received unknown parameter: type", "parameter_unknown");
    }
    requirePreview(version);
    const evaluation = store.get("radar.customer_evaluation", id);
    // Guesses: a report that contradicts its evaluation is refused, and a second one is listed too.
    if (!type.startsWith(evaluation.event_type))
      throw invalid("type", `This is an evaluation of a ${evaluation.event_type}.`);
    const stray = Object.keys(details).find((name) => name !== type);
    if (stray) throw invalid(stray, `${stray} can't be sent with the type ${type}.`);
    const attached = details.registration_success?.customer;
    if (attached)
      evaluation.customer = store.get("customer", attached, "registration_success[customer]").id;
    const event = { type, occurred_at: store.now(), ...(!attached && details) };
    return store.save({ ...evaluation, events: [...(evaluation.events ?? []), event] });
  },
);

const evaluatePayment = route(
  "POST /v1/radar/payment_evaluations",
  {
    customer_details: z.strictObject({
      customer: Text.optional(),
      customer_account: Text.optional(),
      ...Contact,
    }),
    payment_details: z.strictObject({
      amount: Int.pipe(z.number().positive().max(99_999_999)),
      currency: Currency,
      payment_method_details: z.strictObject({ payment_method: Text }),
      money_movement_details: z
        .strictObject({
          money_movement_type: z.literal("card"),
          card: z
            .strictObject({
              customer_presence: z.enum(["off_session", "on_session"]).optional(),
              payment_type: z
                .enum(["one_off", "recurring", "setup_one_off", "setup_recurring"])
                .optional(),
            })
            .optional(),
        })
        .optional(),
    }),
    client_device_metadata_details: z.strictObject({ radar_session: Text }).optional(),
    metadata: Meta,
  },
  ({ store, params, version }) => {
    const {
      amount,
      payment_method_details: chosen,
      money_movement_details: movement,
    } = params.payment_details;
    const named = params.customer_details.customer;
    const customer = named ? store.get("customer", named, "customer_details[customer]") : null;
    const methodParam = "payment_details[payment_method_details][payment_method]";
    const method = paymentMethodFor(store, chosen.payment_method, methodParam);
    // Guesses: other methods and tiny amounts are refused.
    if (method.type !== "card") throw invalid(methodParam, "Only a card can be evaluated.");
    if (amount < MINIMUM_CHARGE)
      throw invalid("payment_details[amount]", "Amount must be at least 50.", "amount_too_small");

    const at = store.now();
    const evaluation = {
      id: newStripeId("peval"),
      object: "radar.payment_evaluation",
      livemode: false,
      created_at: at,
      metadata: params.metadata,
    };
    if (version < SIGNALS_VERSION) {
      const fraudulent_dispute = { risk_score: 0, recommended_action: "continue" };
      return {
        ...evaluation,
        insights: { evaluated_at: at, fraudulent_dispute, card_issuer_decline: null },
      };
    }
    // Guess: the signal comes only at the version that documents it, and only for a renewal.
    const renewal =
      movement?.card?.customer_presence === "off_session" &&
      movement.card.payment_type === "recurring";
    const signal = { evaluated_at: at, risk_level: scorePayment(customer, method, amount) };
    return {
      ...evaluation,
      recommended_action: "continue",
      signals: {
        fraudulent_payment: { evaluated_at: at, risk_level: "normal", score: -1 },
        non_payment_abuse: renewal && version === SIGNALS_VERSION ? signal : null,
      },
    };
  },
);

const createSession = route(
  "POST /browser/radar_sessions",
  { device: Text },
  ({ store, params }) =>
    store.save({
      id: newStripeId("rse"),
      object: "radar.session",
      livemode: false,
      _device: params.device,
    }),
  { browser: true },
);

export const radarRoutes: Route[] = [evaluateCustomer, report, evaluatePayment, createSession];
