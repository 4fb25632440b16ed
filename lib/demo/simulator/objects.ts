/** The simulator's objects, as Stripe names their fields. A field that begins with _ is never sent. */
import type { RiskLevel } from "@/lib/risk/vocabulary";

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
  _deleted?: true;
}

export interface PaymentMethod extends Base<"payment_method"> {
  created: number;
  type: string;
  customer: string | null;
  card?: {
    brand: string;
    last4: string;
    exp_month: number;
    exp_year: number;
    fingerprint: string;
    funding: "credit" | "debit" | "prepaid" | "unknown";
    wallet: { type: string } | null;
  };
  /** The id of the test method that it was made from. */
  _test: string;
  _setUp?: boolean;
}

interface Meter extends Base<"billing.meter"> {
  created: number;
  display_name: string;
  event_name: string;
  status: "active" | "inactive";
  default_aggregation: { formula: "sum" | "count" | "last" };
  event_time_window: "hour" | "day" | null;
  customer_mapping: { type: "by_id"; event_payload_key: string };
  value_settings: { event_payload_key: string };
}

interface Product extends Base<"product"> {
  created: number;
  active: boolean;
  name: string;
}

export interface Tier {
  up_to: number | null;
  unit_amount: number | null;
  unit_amount_decimal: string | null;
  flat_amount: number | null;
  flat_amount_decimal: string | null;
}

/** What a price asks in one currency. */
export interface Amounts {
  unit_amount: number | null;
  unit_amount_decimal: string | null;
  _tiers?: Tier[];
}

export interface Price extends Base<"price">, Amounts {
  created: number;
  active: boolean;
  billing_scheme: "per_unit" | "tiered";
  currency: string;
  product: string;
  tiers_mode: "graduated" | "volume" | null;
  transform_quantity: { divide_by: number; round: "up" | "down" } | null;
  recurring: {
    interval: "day" | "week" | "month" | "year";
    usage_type: "licensed" | "metered";
    meter: string | null;
  };
  _currencyOptions?: Record<string, Amounts>;
}

export interface SubscriptionItem {
  id: string;
  object: "subscription_item";
  price: Price;
  quantity?: number;
  current_period_start: number;
  current_period_end: number;
}

type CollectionMethod = "charge_automatically" | "send_invoice";

export interface Subscription extends Base<"subscription"> {
  created: number;
  customer: string;
  currency: string;
  status:
    | "incomplete"
    | "incomplete_expired"
    | "trialing"
    | "active"
    | "past_due"
    | "unpaid"
    | "paused"
    | "canceled";
  collection_method: CollectionMethod;
  days_until_due: number | null;
  pause_collection: { behavior: "mark_uncollectible" | "void" | "keep_as_draft" } | null;
  default_payment_method: string | null;
  default_source: string | null;
  cancel_at: number | null;
  cancel_at_period_end: boolean;
  ended_at: number | null;
  trial_end: number | null;
  latest_invoice: string | null;
  items: { object: "list"; data: SubscriptionItem[]; has_more: false };
  metadata: Metadata;
}

export interface InvoiceLine {
  object: "line_item";
  amount: number;
  description: string;
}

export interface Invoice extends Base<"invoice"> {
  created: number;
  customer: string;
  currency: string;
  status: "draft" | "open" | "paid" | "uncollectible" | "void";
  billing_reason: string;
  collection_method: CollectionMethod;
  due_date: number | null;
  lines: { object: "list"; data: InvoiceLine[]; has_more: false };
  total: number;
  starting_balance: number;
  ending_balance: number | null;
  amount_due: number;
  amount_paid: number;
  amount_remaining: number;
  attempted: boolean;
  attempt_count: number;
  period_start: number;
  period_end: number;
  hosted_invoice_url: string | null;
  status_transitions: { paid_at: number | null; voided_at?: number | null };
  default_payment_method?: string;
  default_source?: string;
  parent: { type: "subscription_details"; subscription_details: { subscription: string } } | null;
  metadata: Metadata;
  _overdue?: true;
}

export interface InvoicePayment extends Base<"invoice_payment"> {
  created: number;
  invoice: string;
  status: "open" | "paid" | "canceled";
  is_default: true;
  amount_requested: number;
  amount_paid: number | null;
  currency: string;
  payment: { type: "payment_intent"; payment_intent: string };
  _customer: string;
}

export interface CardProblem {
  type: "card_error";
  code: string;
  decline_code?: string;
  message: string;
  payment_method?: PaymentMethod;
}

interface Intent {
  created: number;
  customer: string;
  client_secret: string;
  status: "requires_payment_method" | "requires_action" | "processing" | "succeeded" | "canceled";
  payment_method: string | null;
  payment_method_types: string[];
  next_action: { type: "use_stripe_sdk" } | null;
  metadata: Metadata;
}

export interface SetupIntent extends Base<"setup_intent">, Intent {
  usage: "off_session";
  last_setup_error: CardProblem | null;
  _isFreeTrial?: boolean;
}

export interface PaymentIntent extends Base<"payment_intent">, Intent {
  amount: number;
  amount_received: number;
  currency: string;
  description: string | null;
  last_payment_error: CardProblem | null;
  latest_charge: string | null;
  _radarSession: string | null;
  _invoicePayment?: string;
  /** When the bank will answer, while it is `processing`. */
  _clearsAt?: number;
}

export interface Charge extends Base<"charge"> {
  created: number;
  customer: string;
  amount: number;
  amount_refunded: number;
  currency: string;
  status: "pending" | "succeeded" | "failed";
  failure_code: string | null;
  disputed: boolean;
  refunded: boolean;
  payment_intent: string;
  payment_method: string;
  payment_method_details: Pick<PaymentMethod, "type" | "card">;
}

export interface Refund extends Base<"refund"> {
  created: number;
  charge: string;
  payment_intent: string;
  amount: number;
  currency: string;
  status: "succeeded" | "failed";
}

export interface Dispute extends Base<"dispute"> {
  created: number;
  charge: string;
  payment_intent: string;
  amount: number;
  currency: string;
  reason: string;
  status:
    | "warning_needs_response"
    | "warning_under_review"
    | "warning_closed"
    | "needs_response"
    | "under_review"
    | "appeal_needs_response"
    | "appeal_under_review"
    | "won"
    | "lost"
    | "prevented";
}

export interface FraudWarning extends Base<"radar.early_fraud_warning"> {
  created: number;
  charge: string;
  payment_intent: string;
  fraud_type: string;
  actionable: boolean;
}

export interface EventDestination extends Base<"v2.core.event_destination"> {
  name: string;
  type: "webhook_endpoint";
  status: "enabled" | "disabled";
  event_payload: "thin" | "snapshot";
  enabled_events: string[];
  _url: string;
}

interface BalanceTransaction extends Base<"customer_balance_transaction"> {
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
  /** The least that it scores, for what Stripe would know of the browser from elsewhere. */
  _score?: number;
}

interface CustomerEvaluation extends Base<"radar.customer_evaluation"> {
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

interface AccountActivity extends Base<"v2.signals.account_activity"> {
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
  | InvoicePayment
  | Charge
  | Refund
  | Dispute
  | FraudWarning
  | EventDestination
  | SetupIntent
  | PaymentIntent
  | BalanceTransaction
  | RadarSession
  | CustomerEvaluation;

export type ObjectType = StoredObject["object"];
export type ObjectOf<Type extends ObjectType> = Extract<StoredObject, { object: Type }>;

/** What an object holds unless it says otherwise. An earlier release's demo stored none of these fields. */
export const DEFAULT_FIELDS: { [Type in ObjectType]?: Partial<ObjectOf<Type>> } = {
  subscription: {
    collection_method: "charge_automatically",
    days_until_due: null,
    pause_collection: null,
    cancel_at: null,
    ended_at: null,
    trial_end: null,
  },
  invoice: { collection_method: "charge_automatically", due_date: null, metadata: {} },
  payment_intent: { latest_charge: null },
};

/** The JSON that a client sees. */
export const toWire = (body: unknown): string =>
  JSON.stringify(body, (key, value: unknown) => (key.startsWith("_") ? undefined : value));
