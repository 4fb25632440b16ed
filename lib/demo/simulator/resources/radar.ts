import { z } from "zod";
import { ApiError, invalid, missingParam } from "../errors";
import { route, Text, type Route } from "../route";
import { levelOf, scorePerson } from "../scoring";
import { newStripeId } from "../store";

const PREVIEW = "2026-03-04.preview";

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
      session,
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

export const radarRoutes: Route[] = [evaluateCustomer, report, createSession];
