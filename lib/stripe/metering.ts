import type Stripe from "stripe";
import { z } from "zod";
import type { Request } from "./client";
import type { StripeFailure } from "./faults";
import { Currency, Id, IdOrObject, orNull, pathTo } from "./shapes";

export interface Price {
  id: string | null;
  metered: boolean;
  currency: string | null;
  meter: string | null;
  /** Minor units for each unit, as a decimal. Null if the price has tiers or sells packages. */
  unitAmount: string | null;
}

export const PriceShape: z.ZodType<Price> = z
  .object({
    id: orNull(Id),
    currency: orNull(Currency),
    unit_amount: orNull(z.int()),
    unit_amount_decimal: orNull(z.string().regex(/^\d+(\.\d+)?$/)),
    transform_quantity: z.unknown().optional(),
    recurring: orNull(z.object({ usage_type: orNull(z.string()), meter: orNull(IdOrObject) })),
  })
  .transform(
    ({ id, currency, unit_amount, unit_amount_decimal, transform_quantity, recurring }) => ({
      id,
      currency,
      metered: recurring?.usage_type === "metered",
      meter: recurring?.meter ?? null,
      unitAmount: transform_quantity
        ? null
        : (unit_amount_decimal ?? unit_amount?.toString() ?? null),
    }),
  );

export const getPrice = (id: string): Request<Price> => ({
  method: "GET",
  path: pathTo`/v1/prices/${id}`,
  reply: PriceShape,
});

export interface Meter {
  eventName: string;
  customerKey: string;
  valueKey: string;
  /** Whether it adds up the events' values, as our own records do. */
  sums: boolean;
}

const PayloadKey = orNull(z.object({ event_payload_key: z.string() }));

export const getMeter = (id: string): Request<Meter> => ({
  method: "GET",
  path: pathTo`/v1/billing/meters/${id}`,
  reply: z
    .object({
      event_name: z.string(),
      customer_mapping: PayloadKey,
      value_settings: PayloadKey,
      default_aggregation: orNull(z.object({ formula: z.string() })),
    })
    .transform((wire) => ({
      eventName: wire.event_name,
      customerKey: wire.customer_mapping?.event_payload_key ?? "stripe_customer_id",
      valueKey: wire.value_settings?.event_payload_key ?? "value",
      sums: (wire.default_aggregation?.formula ?? "sum") === "sum",
    })),
});

export interface MeterEvent {
  identifier: string;
  customer: string;
  units: number;
  at: number;
}

export const sendMeterEvent = (
  meter: Meter,
  { identifier, customer, units, at }: MeterEvent,
): Request<unknown> => ({
  method: "POST",
  path: "/v1/billing/meter_events",
  params: {
    event_name: meter.eventName,
    payload: { [meter.customerKey]: customer, [meter.valueKey]: String(units) },
    identifier,
    timestamp: Math.floor(at / 1000),
  } satisfies Stripe.Billing.MeterEventCreateParams,
  reply: z.object({ identifier: z.literal(identifier) }),
});

/** Stripe refuses a repeated identifier, with no code. That means the event was delivered. */
export const isRepeatedEvent = ({ status, message }: StripeFailure): boolean =>
  status === 400 && /already exists/i.test(message);
