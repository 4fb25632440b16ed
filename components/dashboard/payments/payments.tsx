import type { ReactNode } from "react";
import { label, Word } from "@/components/dashboard/shared/labels";
import { StripeCalls } from "@/components/dashboard/shared/stripe-calls";
import { mono, Section } from "@/components/ui/section";
import { Sheet } from "@/components/ui/sheet";
import { Clipped, Nothing, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { PaymentEvaluationRow } from "@/db/queries/billing/payment-evaluations";
import type { StripeCall } from "@/db/queries/stripe/stripe-calls";
import { outlineOf, recommendationOf, type Part } from "@/lib/dashboard/evaluation-outline";
import { formatMoney } from "@/lib/platform/money";
import { isOneOf, RISK_LEVELS } from "@/lib/risk/vocabulary";

const replyOf = ({ reply }: PaymentEvaluationRow): Record<string, unknown> =>
  JSON.parse(reply) as Record<string, unknown>;

function recommended(payment: PaymentEvaluationRow): ReactNode {
  const action = recommendationOf(replyOf(payment));
  return action ? <Word>{action}</Word> : <Nothing />;
}

export const PAYMENT_COLUMNS: Column<PaymentEvaluationRow>[] = [
  { title: "Time", cell: ({ createdAt }) => <Time at={createdAt} /> },
  {
    title: "Customer",
    phone: "lead",
    cell: ({ payer }) => (payer ? <Clipped>{payer}</Clipped> : <Nothing />),
  },
  { title: "Amount", numeric: true, cell: formatMoney },
  { title: "Radar recommends", phone: "named", cell: recommended },
  { title: "Asked by", phone: "named", cell: ({ askedBy }) => <Clipped>{askedBy}</Clipped> },
];

function valueOf({ path, text, time }: Part["lines"][number]): ReactNode {
  if (time !== undefined) return <Time at={time} />;
  if (path.at(-1) === "risk_level" && isOneOf(RISK_LEVELS, text)) return <Word>{text}</Word>;
  if (text === "none") return <span className="text-muted">{text}</span>;
  // Stripe's ids and names.
  return /^[\w.]+_\w+$/.test(text) ? mono(text) : text;
}

export function PaymentSheet({
  payment,
  calls,
  closeHref,
}: {
  payment: PaymentEvaluationRow;
  calls: StripeCall[];
  closeHref: string;
}): ReactNode {
  return (
    <Sheet
      title={`Payment of ${formatMoney(payment)}`}
      closeHref={closeHref}
      subtitle={
        <>
          {recommended(payment)} {payment.payer} <Time at={payment.createdAt} />
        </>
      }
    >
      {outlineOf(replyOf(payment)).map(({ name, lines }) => (
        <Section key={name} title={label(name)}>
          <dl className="divide-y">
            {lines.map((line) => (
              <div
                key={line.path.join()}
                className="grid grid-cols-[2fr_3fr] items-baseline gap-4 py-1.5 sm:grid-cols-2 wrap-anywhere"
              >
                <dt className="text-muted">{line.path.map(label).join(" › ")}</dt>
                <dd>{valueOf(line)}</dd>
              </div>
            ))}
          </dl>
        </Section>
      ))}
      <StripeCalls calls={calls} folded />
    </Sheet>
  );
}
