/**
 * The lines that the stage shows beside its steps. They are copies, since an installed Gatehouse has
 * no source. excerpts.test.ts fails once one differs from its file.
 */
import type { Excerpt } from "@/lib/services/stage";

export const EXCERPTS = {
  radarSession: {
    file: "packages/client/stripe-js.ts",
    code: `const created = getStripe(publishableKey)
  .then(async (stripe) => {
    const id: unknown = (await stripe?.createRadarSession())?.radarSession?.id;
    return typeof id === "string" ? id.slice(0, 300) : "";
  })
  .catch(() => "");
const tooLate = new Promise<string>((resolve) => setTimeout(resolve, deadlineMs, ""));
return Promise.race([created, tooLate]);`,
  },
  customer: {
    file: "lib/stripe/customers.ts",
    code: `export const createCustomer = (accountId: string, email: string | null): Request<string> => ({
  method: "POST",
  path: "/v1/customers",
  params: {
    ...(email !== null && { email }),
    metadata: { gatehouse_account: accountId },
  } satisfies Stripe.CustomerCreateParams,
  reply: JustId,
});`,
  },
  evaluation: {
    file: "lib/stripe/customer-evaluations.ts",
    code: `method: "POST",
path: "/v1/radar/customer_evaluations",
apiVersion: API_VERSION,
params: {
  event_type: type,
  evaluation_context: [
    {
      type: "customer_details",
      customer_details: "customer" in person ? person : { customer_data: person },
    },
    ...(radarSession
      ? [{ type: "client_details", client_details: { radar_session: radarSession } }]
      : []),
  ],
},`,
  },
  rules: {
    file: "lib/evidence/gather.ts",
    code: `const [facts, inForce] = await Promise.all([
  gatherFacts(storedHistory(db, { secret, locator }, before), locator, subject),
  policy,
]);
const builtIn = runRules(facts, inForce.rules, (rule, error) =>
  log.error({ err: error, rule }, "A rule failed"),
);`,
  },
  decision: {
    file: "lib/gate/attempt.ts",
    code: `const { suspicion, creditReason, ...ruling } = decide(
  { ...facts, ...circumstances, byApi, findings: evidence.findings },
  policy,
);`,
  },
  report: {
    file: "lib/stripe/customer-evaluations.ts",
    code: `const event = \`\${type}_\${outcome}\`;
const reason = suspected ? \`suspected_\${SIGNAL_OF[type]}\` : "other";
return {
  method: "POST",
  path: pathTo\`/v1/radar/customer_evaluations/\${evaluation}/report\`,
  apiVersion: API_VERSION,
  params: { type: event, ...(outcome === "failed" && { [event]: { reason } }) },
  reply: JustId,
};`,
  },
  ring: {
    file: "lib/evidence/rings.ts",
    code: `const ring = (await mergeRings(tx, ringIds)) ?? (await addRing(tx, now));
const grown = {
  size: ring.size + newcomers.length,
  ties: uniqueTies([...ring.ties, ...joins.map(({ tie }) => tie)]),
  updatedAt: now,
};`,
  },
  verdict: {
    file: "lib/review/rings/resolve.ts",
    code: `await updateRing(tx, ring.id, { clearedAt: verdict === "legitimate" ? at : null });
await addJob(tx, "ring_verdict", id, at);`,
  },
  subscription: {
    file: "lib/stripe/subscriptions.ts",
    code: `export const createSubscription = (
  customer: string,
  price: string,
  accountId: string,
): Request<string> => ({
  method: "POST",
  path: "/v1/subscriptions",
  params: {
    customer,
    items: [{ price }],
    metadata: { gatehouse_account: accountId },
  } satisfies Stripe.SubscriptionCreateParams,
  reply: JustId,
});`,
  },
  usage: {
    file: "lib/stripe/metering.ts",
    code: `export const sendMeterEvent = (
  meter: Meter,
  { identifier, customer, units, at }: MeterEvent,
): Request<unknown> => ({
  method: "POST",
  path: "/v1/billing/meter_events",
  params: {
    event_name: meter.eventName,
    payload: { [meter.customerKey]: customer, [meter.valueKey]: String(units) },
    identifier,
    timestamp: toSeconds(at),
  } satisfies Stripe.Billing.MeterEventCreateParams,
  reply: z.object({ identifier: z.literal(identifier) }),
});`,
  },
  preview: {
    file: "lib/stripe/invoices.ts",
    code: `export const previewInvoice = (
  customer: string,
  subscription: string,
  change?: Stripe.InvoiceCreatePreviewParams.SubscriptionDetails,
): Request<Money> => ({
  method: "POST",
  path: "/v1/invoices/create_preview",
  params: {
    customer,
    subscription,
    ...(change && { subscription_details: change }),
  } satisfies Stripe.InvoiceCreatePreviewParams,
  reply: Preview,
});`,
  },
  renewal: {
    file: "lib/stripe/payment-evaluations.ts",
    code: `method: "POST",
path: \`/v1/radar/\${api}\`,
apiVersion: API_VERSIONS[api],
params: {
  customer_details: { customer },
  payment_details: {
    amount: Math.min(due.amount, MOST_EVALUATED),
    currency: due.currency,
    payment_method_details: { payment_method: paymentMethod },
    money_movement_details: {
      money_movement_type: "card",
      card: { customer_presence: "off_session", payment_type: "recurring" },
    },
  },
} satisfies Stripe.Radar.PaymentEvaluationCreateParams,`,
  },
  restriction: {
    file: "lib/scans/record-scan.ts",
    code: `const amount = restrictionAmount(
  terms,
  due,
  paid && { amount: paid.total, currency: paid.currency },
);
await restrict(services, tx, {
  ...key,
  kind,
  reason,
  amount,
  currency: amount === null ? null : due.currency,
  scanId,
  caseId,
});`,
  },
  prepayment: {
    file: "lib/stripe/payments.ts",
    code: `method: "POST",
path: "/v1/payment_intents",
params: {
  amount,
  currency,
  customer,
  payment_method: paymentMethod,
  allowed_payment_method_types: ["card"],
  confirm: true,
  description: "Prepayment for usage",
  metadata: { [TAG]: id },
  ...(radarSession && { radar_options: { session: radarSession } }),
} satisfies Stripe.PaymentIntentCreateParams,`,
  },
  credit: {
    file: "lib/stripe/payments.ts",
    code: `method: "POST",
path: pathTo\`/v1/customers/\${customer}/balance_transactions\`,
params: {
  amount: -amount,
  currency,
  description,
  metadata: { [TAG]: id },
} satisfies Stripe.CustomerCreateBalanceTransactionParams,`,
  },
  invoices: {
    file: "lib/stripe/invoices.ts",
    code: `export const listInvoices = (customer: string): Request<Invoice[]> => ({
  method: "GET",
  path: "/v1/invoices",
  params: { customer, limit: 100 } satisfies Stripe.InvoiceListParams,
  reply: InvoiceList,
});`,
  },
} satisfies Record<string, Excerpt>;
