/** A subscriber's calls to Stripe, restrictions and invoices, as steps in order of time. */
import { z } from "zod";
import type { Reader } from "@/db/connection";
import { listInvoicesOf, type InvoiceRow } from "@/db/queries/billing/invoices";
import { listRestrictions, type Restriction } from "@/db/queries/cases/restrictions";
import type { Exchange } from "@/db/queries/stripe/stripe-calls";
import { formatMoney } from "@/lib/platform/money";
import { plural } from "@/lib/risk/phrases";
import type { Step } from "@/lib/services/stage";
import { callStep, hasTitle } from "./call-steps";
import { EXCERPTS } from "./excerpts";

type Timed = [at: number, step: Step];

/** The parts of these calls' replies that a step puts into words. */
const Reply = z
  .object({
    amount: z.int(),
    amount_due: z.int(),
    currency: z.string(),
    payload: z.object({ value: z.coerce.number() }),
    signals: z.object({ non_payment_abuse: z.object({ risk_level: z.string() }).nullish() }),
  })
  .partial()
  .catch({});

function describe({ path, response }: Exchange): [text: string, word?: string] {
  const reply = Reply.parse(JSON.parse(response ?? "{}"));
  const amount = Math.abs(reply.amount_due ?? reply.amount ?? 0);
  const sum = reply.currency && formatMoney({ amount, currency: reply.currency });
  if (path.endsWith("/meter_events"))
    return [`${plural(reply.payload?.value ?? 0, "call")} beyond the free ones.`];
  if (path.endsWith("/create_preview")) return [`It would ask for ${sum} today.`];
  if (path.endsWith("/payment_intents")) return [`${sum}, on the saved card.`];
  if (path.endsWith("/balance_transactions")) return [`The next invoice uses this ${sum} first.`];
  if (path.endsWith("/subscriptions")) return ["Usage is billed when the period ends."];
  const level = reply.signals?.non_payment_abuse?.risk_level ?? "unscored";
  return ["It rates the risk that the invoice goes unpaid.", level];
}

/** A new card is evaluated too, at the same path as a scan. That one asks for its details, and decides nothing. */
const isCardCheck = ({ path, request }: Exchange): boolean =>
  path.endsWith("_evaluations") && Boolean(request?.includes('"expand"'));

function restrictionSteps(restriction: Restriction): Timed[] {
  const { id, kind, reason, amount, currency, scanId, caseId, liftedAt, liftReason } = restriction;
  const sum = amount !== null && currency !== null && formatMoney({ amount, currency });
  const terms =
    kind === "limited" ? `The bill may grow to ${sum}.` : `The sum to prepay is ${sum}.`;
  const imposed: Step = {
    key: id,
    by: "gatehouse",
    title: "Restrict the usage",
    // A scan's reason is in the two steps before this one.
    text: [(!scanId || !sum) && reason, sum && terms].filter(Boolean).join(" "),
    word: kind,
    stored: { id, kind, reason, amount, currency, scan: scanId, case: caseId },
    source: restriction.source === "scan" ? EXCERPTS.restriction : undefined,
  };
  const lifted: Step = {
    key: `${id} lifted`,
    by: "gatehouse",
    title: "Lift the restriction",
    text: liftReason ?? "",
    stored: { id, lift_reason: liftReason },
  };
  const steps: Timed[] = [[restriction.createdAt, imposed]];
  return liftedAt === null ? steps : [...steps, [liftedAt, lifted]];
}

/** With the call in which Gatehouse first read it. */
function invoiceStep(invoice: InvoiceRow, calls: Exchange[]): Timed {
  const { id, state, total, amountDue, currency } = invoice;
  const call = calls.find(
    ({ path, response }) => path === "/v1/invoices" && response?.includes(id),
  );
  const sum = (amount: number): string => formatMoney({ amount, currency });
  const prepaid = ` Credit covered ${sum(total - amountDue)} of it.`;
  const step: Step = {
    key: id,
    by: "stripe",
    title: "Read the invoice",
    text: `The period has ended with a bill of ${sum(total)}.${total > amountDue ? prepaid : ""}`,
    word: state,
    call,
    source: EXCERPTS.invoices,
  };
  return [call?.createdAt ?? invoice.createdAt, step];
}

export async function billingSteps(
  db: Reader,
  accountId: string,
  calls: Exchange[],
): Promise<Step[]> {
  const [restrictions, invoices] = await Promise.all([
    listRestrictions(db, accountId),
    listInvoicesOf(db, accountId),
  ]);
  const timed: Timed[] = [
    ...calls
      .filter((call) => hasTitle(call) && !isCardCheck(call))
      .map((call, n): Timed => [call.createdAt, callStep(`call ${n}`, call, ...describe(call))]),
    ...restrictions.toReversed().flatMap(restrictionSteps),
    ...invoices.filter(({ total }) => total > 0).map((invoice) => invoiceStep(invoice, calls)),
  ];
  return timed.sort(([a], [b]) => a - b).map(([, step]) => step);
}
