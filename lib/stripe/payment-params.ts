/** Every parameter that the SDK's types give a payment evaluation. The API and the dashboard's form share it. */
import type Stripe from "stripe";
import { z } from "zod";

// Half an emoji, as from a name that was cut short, can't be form-encoded.
const whole = z
  .string()
  .max(500)
  .refine((value) => !/\p{Surrogate}/u.test(value), "Must be whole Unicode text");
const text = whole.min(1);

const Address = z
  .strictObject({
    line1: text,
    line2: text,
    city: text,
    state: text,
    postal_code: text,
    country: text,
  })
  .partial();

export const PaymentParams = z.strictObject({
  customer_details: z
    .strictObject({ customer: text, customer_account: text, email: text, name: text, phone: text })
    .partial()
    .refine(
      (details) => Object.keys(details).length > 0,
      "Name the customer by at least one field",
    ),
  payment_details: z.strictObject({
    amount: z.int().min(1).max(99_999_999).describe("In the currency's minor units."),
    currency: z.string().regex(/^[A-Za-z]{3}$/, "Give a three-letter currency code"),
    description: text.optional(),
    statement_descriptor: text.optional(),
    payment_method_details: z.strictObject({
      payment_method: text,
      billing_details: z
        .strictObject({ name: text, email: text, phone: text, address: Address })
        .partial()
        .optional(),
    }),
    shipping_details: z
      .strictObject({ name: text, phone: text, address: Address })
      .partial()
      .optional(),
    money_movement_details: z
      .strictObject({
        money_movement_type: z.literal("card"),
        card: z
          .strictObject({
            customer_presence: z.enum(["on_session", "off_session"]),
            payment_type: z.enum(["one_off", "recurring", "setup_one_off", "setup_recurring"]),
          })
          .partial()
          .optional(),
      })
      .optional(),
  }),
  client_device_metadata_details: z.strictObject({ radar_session: text }).optional(),
  requested_signals: z.array(text).max(20).optional(),
  // Brackets in a key would read as nesting once the request is form-encoded.
  metadata: z.record(whole.regex(/^[^[\]]{1,40}$/), z.union([whole, z.number()])).optional(),
  expand: z.array(text).max(20).optional(),
}) satisfies z.ZodType<Stripe.Radar.PaymentEvaluationCreateParams>;

export type PaymentParams = z.infer<typeof PaymentParams>;
