/** A call to Stripe, as a step. */
import type { Exchange } from "@/db/queries/stripe/stripe-calls";
import type { Excerpt, Step } from "@/lib/services/stage";
import { EXCERPTS } from "./excerpts";

const CALLS: [path: RegExp, title: string, source: Excerpt][] = [
  [/^\/v1\/customers$/, "Create a Customer", EXCERPTS.customer],
  [/^\/v1\/radar\/customer_evaluations$/, "Ask Radar", EXCERPTS.evaluation],
  [/\/report$/, "Report the outcome", EXCERPTS.report],
  [/^\/v1\/subscriptions$/, "Start the plan", EXCERPTS.subscription],
  [/\/meter_events$/, "Send the usage", EXCERPTS.usage],
  [/\/create_preview$/, "Scan: preview the next invoice", EXCERPTS.preview],
  [/\/(payment|billing)_evaluations$/, "Scan: ask Radar", EXCERPTS.renewal],
  [/^\/v1\/payment_intents$/, "Charge the prepayment", EXCERPTS.prepayment],
  [/\/balance_transactions$/, "Credit it to the Customer", EXCERPTS.credit],
];

const kindOf = ({ method, path }: Exchange): (typeof CALLS)[number] | undefined =>
  method === "POST" ? CALLS.find(([pattern]) => pattern.test(path)) : undefined;

export const hasTitle = (call: Exchange): boolean => kindOf(call) !== undefined;

/** `text` says what came of the call, unless it failed. */
export function callStep(key: string, call: Exchange, text: string, word?: string): Step {
  const [, title = "Ask Stripe", source] = kindOf(call) ?? [];
  const result = call.fault ? { text: call.error ?? "", word: "failed" } : { text, word };
  return { key, by: "stripe", title, call, source, ...result };
}
