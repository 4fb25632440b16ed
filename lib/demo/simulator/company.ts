/** What a company does at Stripe outside Gatehouse, through the simulator's own API. */
import { createHash } from "node:crypto";
import qs from "qs";
import { answer, KEYS } from "./api";
import type { Customer, PaymentMethod, Price, SetupIntent, Subscription } from "./objects";
import type { Store } from "./store";

export interface Subscriber {
  email?: string | null;
  /** A Customer that exists already. */
  customer?: string;
  /** A test payment method's id, or null for none. */
  card?: string | null;
  cardOn?: "subscription" | "customer";
  /** Units of metered usage so far. A unit costs one minor unit unless `price` says otherwise. */
  usage?: number;
  price?: string;
  /** More parameters for the subscription, such as `collection_method`. */
  terms?: object;
}

export interface Subscribed {
  customer: string;
  subscription: string;
  paymentMethod: string | null;
}

interface PriceTerms {
  unit: number;
  currency?: string;
  event?: string;
  interval?: Price["recurring"]["interval"];
}

export class Company {
  constructor(readonly store: Store) {}

  call<T = { id: string }>(signature: string, params: object = {}): T {
    const [method = "", path = ""] = signature.split(" ");
    const request = {
      method,
      path,
      form: qs.stringify(params),
      apiKey: KEYS.secret,
      version: null,
      idempotencyKey: null,
    };
    const { status, body } = answer(this.store, request, false);
    if (status !== 200) throw new Error(`${signature} answered ${status}: ${body}`);
    return JSON.parse(body) as T;
  }

  /** The price with these terms, made on first use. `event` names a metered one's meter. */
  price({ unit, currency = "usd", event, interval = "month" }: PriceTerms): Price {
    const meter = event ? this.#meter(event) : null;
    for (const price of this.store.all("price")) {
      const { recurring } = price;
      const same = price.unit_amount_decimal === String(unit) && price.currency === currency;
      const plain = price.active && !price.transform_quantity;
      if (same && plain && recurring.meter === meter && recurring.interval === interval)
        return price;
    }
    return this.call<Price>("POST /v1/prices", {
      currency,
      product: this.call("POST /v1/products", { name: meter ? "Pay as you go" : "Flat fee" }).id,
      unit_amount_decimal: String(unit),
      recurring: { interval, ...(meter && { usage_type: "metered", meter }) },
    });
  }

  /** One cent for each API call. */
  plan(): Price {
    return this.price({ unit: 1, event: "api_calls" });
  }

  #meter(event: string): string {
    const known = [...this.store.all("billing.meter")].find(
      ({ event_name }) => event_name === event,
    );
    const params = {
      display_name: event,
      event_name: event,
      default_aggregation: { formula: "sum" },
    };
    return known ? known.id : this.call("POST /v1/billing/meters", params).id;
  }

  /** Gives the Customer a card, as its default. */
  giveCard(customer: string, card: string): string {
    const { id } = this.call<PaymentMethod>(`POST /v1/payment_methods/${card}/attach`, {
      customer,
    });
    this.call(`POST /v1/customers/${customer}`, {
      invoice_settings: { default_payment_method: id },
    });
    return id;
  }

  use(customer: string, units: number, event = "api_calls"): void {
    this.call("POST /v1/billing/meter_events", {
      event_name: event,
      payload: { stripe_customer_id: customer, value: units },
    });
  }

  subscribe({
    email,
    card = "pm_card_visa",
    cardOn = "customer",
    usage = 0,
    ...given
  }: Subscriber): Subscribed {
    const customer =
      given.customer ?? this.call<Customer>("POST /v1/customers", email ? { email } : {}).id;
    const own = card !== null && cardOn === "subscription";
    const paymentMethod = own
      ? this.call(`POST /v1/payment_methods/${card}/attach`, { customer }).id
      : card && this.giveCard(customer, card);
    const { id } = this.call<Subscription>("POST /v1/subscriptions", {
      customer,
      items: [{ price: given.price ?? this.plan().id }],
      ...(own && { default_payment_method: paymentMethod }),
      ...given.terms,
    });
    if (usage > 0) this.use(customer, usage);
    return { customer, subscription: id, paymentMethod };
  }

  /** What the Payment Element does with a SetupIntent. Returns the intent's id. */
  confirmSetup(clientSecret: string, card: string): string {
    const { id, status } = this.call<SetupIntent>("POST /browser/confirm", {
      client_secret: clientSecret,
      payment_method: card,
    });
    if (status === "requires_action") this.authenticate(clientSecret, true);
    return id;
  }

  /** What the customer does on their bank's page. */
  authenticate(clientSecret: string, passed: boolean): void {
    this.call("POST /browser/authenticate", { client_secret: clientSecret, passed });
  }

  /** What Stripe.js would give on this device. It scores no less than `score`. */
  radarSession(device: string, score?: number): string {
    const { id } = this.call("POST /browser/radar_sessions", { device });
    if (score) this.store.save({ ...this.store.get("radar.session", id), _score: score });
    return id;
  }

  /** Makes a test card one holder's own. As they come, all of one number would be tied together. */
  personalise(paymentMethod: string | null, holder: string): void {
    const method = paymentMethod === null ? null : this.store.get("payment_method", paymentMethod);
    const fingerprint = createHash("sha256").update(holder).digest("hex").slice(0, 16);
    if (method?.card) this.store.save({ ...method, card: { ...method.card, fingerprint } });
  }
}
