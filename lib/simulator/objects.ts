/** The simulator's objects, as Stripe names their fields. A field that begins with _ is never sent. */
import type { RiskLevel } from "@/lib/words";

export type Metadata = Record<string, string>;

interface Base<Type extends string> {
  id: string;
  object: Type;
  livemode: false;
}

export interface Customer extends Base<"customer"> {
  created: number;
  email: string | null;
  name: string | null;
  /** Negative is credit. */
  balance: number;
  default_source: string | null;
  invoice_settings: { default_payment_method: string | null };
  metadata: Metadata;
  _level?: RiskLevel;
}

export interface PaymentMethod extends Base<"payment_method"> {
  created: number;
  type: string;
  customer: string | null;
  card?: { brand: string; last4: string; exp_month: number; exp_year: number; fingerprint: string };
  /** The id of the test method that it was made from. */
  _test: string;
  _setUp?: boolean;
}

export interface Meter extends Base<"billing.meter"> {
  created: number;
  display_name: string;
  event_name: string;
  status: "active";
  default_aggregation: { formula: "sum" };
  customer_mapping: { type: "by_id"; event_payload_key: string };
  value_settings: { event_payload_key: string };
}

export interface Product extends Base<"product"> {
  created: number;
  name: string;
}

export interface Price extends Base<"price"> {
  created: number;
  active: true;
  billing_scheme: "per_unit";
  currency: string;
  product: string;
  unit_amount: number | null;
  unit_amount_decimal: string;
  recurring: {
    interval: "day" | "week" | "month" | "year";
    usage_type: "licensed" | "metered";
    meter: string | null;
  };
}

export interface SubscriptionItem {
  id: string;
  object: "subscription_item";
  price: Price;
  quantity?: number;
  current_period_start: number;
  current_period_end: number;
}

export interface Subscription extends Base<"subscription"> {
  created: number;
  customer: string;
  currency: string;
  status: "incomplete" | "trialing" | "active" | "past_due" | "unpaid" | "paused" | "canceled";
  default_payment_method: string | null;
  default_source: string | null;
  cancel_at_period_end: boolean;
  latest_invoice: string | null;
  items: { object: "list"; data: SubscriptionItem[]; has_more: false };
  metadata: Metadata;
}

export interface Invoice extends Base<"invoice"> {
  created: number;
  customer: string;
  currency: string;
  status: "draft" | "open" | "paid" | "uncollectible" | "void";
  billing_reason: string;
  total: number;
  starting_balance: number;
  ending_balance: number;
  amount_due: number;
  amount_paid: number;
  amount_remaining: number;
  attempt_count: number;
  period_start: number;
  period_end: number;
  hosted_invoice_url: string | null;
  status_transitions: { paid_at: number | null };
  parent: { type: "subscription_details"; subscription_details: { subscription: string } };
}

export interface CardProblem {
  type: "card_error";
  code: string;
  decline_code?: string;
  message: string;
}

interface Intent {
  created: number;
  customer: string;
  client_secret: string;
  status: "requires_payment_method" | "requires_action" | "succeeded" | "canceled";
  payment_method: string | null;
  payment_method_types: string[];
  next_action: { type: "use_stripe_sdk" } | null;
  metadata: Metadata;
}

export interface SetupIntent extends Base<"setup_intent">, Intent {
  usage: "off_session";
  last_setup_error: CardProblem | null;
}

export interface PaymentIntent extends Base<"payment_intent">, Intent {
  amount: number;
  amount_received: number;
  currency: string;
  description: string | null;
  last_payment_error: CardProblem | null;
  _radarSession: string | null;
}

export interface BalanceTransaction extends Base<"customer_balance_transaction"> {
  created: number;
  customer: string;
  amount: number;
  currency: string;
  description: string | null;
  ending_balance: number;
  metadata: Metadata;
}

export interface RadarSession extends Base<"radar.session"> {
  _device: string;
}

export interface CustomerEvaluation extends Base<"radar.customer_evaluation"> {
  created_at: number;
  event_type: "registration" | "login";
  customer: string | null;
  events: { type: string; occurred_at: number }[] | null;
  signals: Record<string, { score: number; risk_level: RiskLevel; evaluated_at: number }>;
  _radarSession: string | null;
}

type Signals = Record<string, { risk_level: RiskLevel; score: string; evaluated_at: string }>;

export interface AccountEvaluation extends Base<"v2.signals.account_evaluation"> {
  created: string;
  account_details: object;
  requested_signals: string[];
  pending_signals: string[];
  evaluated_signals?: Signals;
  _signals: Signals;
  _radarSession: string | null;
}

export interface AccountActivity extends Base<"v2.signals.account_activity"> {
  created: string;
  occurred_at: string;
  type: string;
  account_evaluation: string;
}

export type StoredObject =
  | AccountEvaluation
  | AccountActivity
  | Customer
  | PaymentMethod
  | Meter
  | Product
  | Price
  | Subscription
  | Invoice
  | SetupIntent
  | PaymentIntent
  | BalanceTransaction
  | RadarSession
  | CustomerEvaluation;

export type ObjectType = StoredObject["object"];
export type ObjectOf<Type extends ObjectType> = Extract<StoredObject, { object: Type }>;

/** The JSON that a client sees. */
export const toWire = (body: unknown): string =>
  JSON.stringify(body, (key, value: unknown) => (key.startsWith("_") ? undefined : value));
