/** Products, prices, meters and the usage that meters count. */
import { z } from "zod";
import { ApiError, invalid, missingParam } from "../errors";
import { Currency, Int, retrieve, route, Text, type Route } from "../route";
import { newStripeId } from "../store";

const OLDEST_USAGE = 35 * 86_400;
const FURTHEST_AHEAD = 5 * 60;

export const catalogRoutes: Route[] = [
  route("POST /v1/products", { name: Text }, ({ store, params }) =>
    store.save({
      id: newStripeId("prod"),
      object: "product",
      livemode: false,
      created: store.now(),
      ...params,
    }),
  ),

  route(
    "POST /v1/billing/meters",
    {
      display_name: Text,
      event_name: Text,
      default_aggregation: z.strictObject({ formula: z.literal("sum") }),
    },
    ({ store, params }) =>
      store.save({
        id: newStripeId("mtr"),
        object: "billing.meter",
        livemode: false,
        created: store.now(),
        status: "active",
        customer_mapping: { type: "by_id", event_payload_key: "stripe_customer_id" },
        value_settings: { event_payload_key: "value" },
        ...params,
      }),
  ),

  retrieve("/v1/billing/meters", "billing.meter"),

  route(
    "POST /v1/prices",
    {
      currency: Currency,
      product: Text,
      unit_amount: Int.optional(),
      unit_amount_decimal: z
        .string()
        .regex(/^\d+(\.\d{1,12})?$/, "Invalid decimal")
        .optional(),
      recurring: z.strictObject({
        interval: z.enum(["day", "week", "month", "year"]),
        usage_type: z.enum(["licensed", "metered"]).default("licensed"),
        meter: Text.optional(),
      }),
    },
    ({ store, params }) => {
      const { unit_amount, unit_amount_decimal, recurring, currency } = params;
      if ((unit_amount === undefined) === (unit_amount_decimal === undefined)) {
        throw invalid("unit_amount", "Give one of unit_amount and unit_amount_decimal.");
      }
      if (recurring.usage_type === "metered" && !recurring.meter)
        throw missingParam("recurring[meter]");
      const meter = recurring.meter
        ? store.get("billing.meter", recurring.meter, "recurring[meter]").id
        : null;
      const unit = unit_amount_decimal ?? String(unit_amount);
      return store.save({
        id: newStripeId("price"),
        object: "price",
        livemode: false,
        created: store.now(),
        active: true,
        billing_scheme: "per_unit",
        currency,
        product: store.get("product", params.product, "product").id,
        unit_amount: Number.isInteger(Number(unit)) ? Number(unit) : null,
        unit_amount_decimal: unit,
        recurring: { ...recurring, meter },
      });
    },
  ),

  retrieve("/v1/prices", "price"),

  route(
    "POST /v1/billing/meter_events",
    {
      event_name: Text,
      payload: z.looseObject({
        stripe_customer_id: Text,
        value: z.string().regex(/^\d{1,12}$/, "Invalid value"),
      }),
      identifier: Text.max(100).optional(),
      timestamp: Int.optional(),
    },
    ({ store, params }) => {
      const now = store.now();
      const { event_name, payload, identifier = newStripeId("mev"), timestamp = now } = params;
      if (timestamp < now - OLDEST_USAGE || timestamp > now + FURTHEST_AHEAD) {
        throw invalid(
          "timestamp",
          "The timestamp must be within the past 35 days, or at most 5 minutes ahead.",
        );
      }
      // As at Stripe, an event for an unknown meter or customer is accepted, and never counted.
      const { changes } = store
        .sql(
          "insert or ignore into usage (identifier, customer, event_name, value, at) values (?, ?, ?, ?, ?)",
        )
        .run(identifier, payload.stripe_customer_id, event_name, Number(payload.value), timestamp);
      if (changes === 0) {
        const message = `An event already exists with identifier ${identifier}.`;
        throw new ApiError(400, { message }, { "Stripe-Should-Retry": "false" });
      }
      return {
        object: "billing.meter_event",
        livemode: false,
        created: now,
        event_name,
        payload,
        identifier,
        timestamp,
      };
    },
  ),
];
