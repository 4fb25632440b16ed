/** SetupIntents and PaymentIntents, and the calls that the stand-in for Stripe.js makes on them. */
import { z } from "zod";
import { MINIMUM_CHARGE } from "../billing-cycle";
import { ApiError, invalid, noSuch } from "../errors";
import type { CardProblem, PaymentIntent, SetupIntent } from "../objects";
import {
  Bool,
  Currency,
  Int,
  listPage,
  Meta,
  Paging,
  retrieve,
  route,
  Text,
  type Route,
} from "../route";
import { newStripeId, type Store } from "../store";
import {
  AUTHENTICATION_REQUIRED,
  declineOf,
  needsAuthentication,
  paymentMethodFor,
  TEST_CARDS,
} from "../test-cards";
import { ownMethod } from "./customers";

type Intent = SetupIntent | PaymentIntent;

const Shared = {
  customer: Text,
  allowed_payment_method_types: z.array(Text).default(["card"]),
  metadata: Meta,
};

const AUTHENTICATION_FAILED: CardProblem = {
  type: "card_error",
  code: "authentication_failure",
  message: "We are unable to authenticate your payment method. Choose another and try again.",
};

function newIntent(
  store: Store,
  prefix: string,
  params: z.output<z.ZodObject<typeof Shared>>,
): Omit<Intent, "object"> {
  const id = newStripeId(prefix);
  return {
    id,
    livemode: false,
    created: store.now(),
    customer: store.get("customer", params.customer, "customer").id,
    client_secret: `${id}_${newStripeId("secret")}`,
    status: "requires_payment_method",
    payment_method: null,
    payment_method_types: params.allowed_payment_method_types,
    next_action: null,
    metadata: params.metadata,
  };
}

function decline(store: Store, intent: Intent, problem: CardProblem): never {
  const reset = {
    status: "requires_payment_method",
    payment_method: null,
    next_action: null,
  } as const;
  if (intent.object === "setup_intent") {
    store.save({ ...intent, ...reset, last_setup_error: problem }, "setup_intent.setup_failed");
    throw new ApiError(402, problem);
  }
  const failed = store.save(
    { ...intent, ...reset, last_payment_error: problem },
    "payment_intent.payment_failed",
  );
  throw new ApiError(402, Object.assign({ payment_intent: failed }, problem));
}

function succeed(store: Store, intent: Intent): Intent {
  const done = { status: "succeeded", next_action: null } as const;
  if (intent.object === "payment_intent") {
    return store.save(
      { ...intent, ...done, amount_received: intent.amount },
      "payment_intent.succeeded",
    );
  }
  const method = store.get("payment_method", intent.payment_method ?? "");
  store.save({ ...method, customer: intent.customer, _setUp: true }, "payment_method.attached");
  return store.save({ ...intent, ...done }, "setup_intent.succeeded");
}

function confirm(store: Store, intent: Intent, methodId: string, offSession = false): Intent {
  const method = paymentMethodFor(store, methodId, "payment_method");
  const saving = intent.object === "setup_intent";
  const problem = declineOf(method, saving ? "save" : "charge");
  if (problem) decline(store, intent, problem);
  const withMethod = { ...intent, payment_method: method.id };
  // Setting a card up spares it authentication only while the customer is away.
  const asks = offSession ? needsAuthentication(method) : TEST_CARDS[method._test]?.authenticates;
  if (!asks) return succeed(store, withMethod);
  if (offSession) decline(store, intent, AUTHENTICATION_REQUIRED);
  return store.save({
    ...withMethod,
    status: "requires_action",
    next_action: { type: "use_stripe_sdk" },
  });
}

function bySecret(store: Store, secret: string, status: Intent["status"]): Intent {
  const intent = store.find(secret.split("_secret_")[0] ?? "");
  if (!intent || !("client_secret" in intent) || intent.client_secret !== secret)
    throw noSuch("intent", "…", "client_secret");
  if (intent.status === status) return intent;
  throw new ApiError(400, {
    code: `${intent.object}_unexpected_state`,
    message: `The intent's status is ${intent.status}.`,
  });
}

export const intentRoutes: Route[] = [
  route("POST /v1/setup_intents", Shared, ({ store, params }) =>
    store.save({
      ...newIntent(store, "seti", params),
      object: "setup_intent",
      usage: "off_session",
      last_setup_error: null,
    }),
  ),

  retrieve("/v1/setup_intents", "setup_intent"),

  route(
    "POST /v1/payment_intents",
    {
      ...Shared,
      amount: Int,
      currency: Currency,
      description: Text.optional(),
      payment_method: Text.optional(),
      confirm: Bool.default(false),
      off_session: Bool.optional(),
      radar_options: z.strictObject({ session: Text }).optional(),
    },
    ({ store, params }) => {
      const { amount, currency, payment_method: method, radar_options: radar } = params;
      if (amount < MINIMUM_CHARGE)
        throw invalid("amount", "Amount must be at least 50.", "amount_too_small");
      if (!params.confirm && (radar || params.off_session !== undefined)) {
        throw invalid(
          radar ? "radar_options" : "off_session",
          "This parameter needs confirm=true.",
        );
      }
      if (radar) store.get("radar.session", radar.session, "radar_options[session]");
      const intent = store.save<PaymentIntent>({
        ...newIntent(store, "pi", params),
        object: "payment_intent",
        amount,
        amount_received: 0,
        currency,
        description: params.description ?? null,
        last_payment_error: null,
        _radarSession: radar?.session ?? null,
      });
      if (!params.confirm) return intent;
      if (!method)
        throw invalid(
          "payment_method",
          "A PaymentIntent can't be confirmed without a payment method.",
        );
      ownMethod(store, intent.customer, method, "payment_method");
      return confirm(store, intent, method, params.off_session);
    },
  ),

  retrieve("/v1/payment_intents", "payment_intent"),

  route("GET /v1/payment_intents", { ...Paging, customer: Text.optional() }, ({ store, params }) =>
    listPage(store, "payment_intent", params),
  ),

  route("POST /v1/payment_intents/:id/cancel", {}, ({ store, id }) => {
    const intent = store.get("payment_intent", id);
    if (intent.status === "succeeded" || intent.status === "canceled") {
      throw new ApiError(400, {
        code: "payment_intent_unexpected_state",
        message: `The intent's status is ${intent.status}.`,
      });
    }
    return store.save(
      { ...intent, status: "canceled", next_action: null },
      "payment_intent.canceled",
    );
  }),

  // Ours: what Stripe.js says to Stripe is private to them.
  route(
    "GET /browser/cards",
    {},
    () => ({
      cards: Object.entries(TEST_CARDS).map(([id, { number, label }]) => ({ id, number, label })),
    }),
    { browser: true },
  ),

  route(
    "POST /browser/confirm",
    { client_secret: Text, payment_method: Text },
    ({ store, params }) =>
      confirm(
        store,
        bySecret(store, params.client_secret, "requires_payment_method"),
        params.payment_method,
      ),
    { browser: true },
  ),

  route(
    "POST /browser/authenticate",
    { client_secret: Text, passed: Bool },
    ({ store, params }) => {
      const intent = bySecret(store, params.client_secret, "requires_action");
      return params.passed ? succeed(store, intent) : decline(store, intent, AUTHENTICATION_FAILED);
    },
    { browser: true },
  ),
];
