import type { ReactNode } from "react";
import {
  EarlyInvoiceForm,
  type EarlyInvoiceActions,
} from "@/components/dashboard/shared/early-invoice";
import { Word } from "@/components/dashboard/shared/labels";
import { StripeLink } from "@/components/dashboard/shared/stripe-link";
import { AutoRefresh } from "@/components/ui/auto-refresh";
import { Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/section";
import { Nothing, Table, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { DisputeRow } from "@/db/queries/billing/disputes";
import type { EarlyInvoice } from "@/db/queries/billing/early-invoices";
import type { InvoiceRow } from "@/db/queries/billing/invoices";
import type { Prepayment } from "@/db/queries/billing/prepayments";
import type { AccountBilling } from "@/lib/dashboard/accounts";
import type { Mode } from "@/lib/platform/modes";
import { formatMoney } from "@/lib/platform/money";
import { endOf } from "@/lib/restrictions/standing";
import { mayInvoiceEarly } from "@/lib/review/early-invoices";
import { isOneOf, SCANNED_STATUSES } from "@/lib/risk/vocabulary";

const INVOICE_COLUMNS: Column<InvoiceRow>[] = [
  { title: "Date", cell: ({ createdAt }) => <Time at={createdAt} as="date" /> },
  {
    title: "Total",
    numeric: true,
    cell: ({ total, currency }) => formatMoney({ amount: total, currency }),
  },
  { title: "State", cell: ({ state }) => <Word>{state}</Word> },
  {
    title: "Level before it",
    cell: ({ riskLevel }) => (riskLevel ? <Word>{riskLevel}</Word> : <Nothing />),
  },
];

const PREPAYMENT_COLUMNS: Column<Prepayment>[] = [
  { title: "Paid", cell: ({ paidAt }) => paidAt && <Time at={paidAt} as="date" /> },
  { title: "Sum", numeric: true, cell: formatMoney },
  {
    title: "Taken back",
    numeric: true,
    cell: ({ takenBack: amount, currency }) =>
      amount ? formatMoney({ amount, currency }) : <Nothing />,
  },
  {
    title: "Stripe balance",
    cell: ({ creditedAt, takenBack, debited }) =>
      creditedAt && takenBack === debited ? "Up to date" : "Being updated",
  },
];

const disputeColumns = (mode: Mode): Column<DisputeRow>[] => [
  { title: "Opened", cell: ({ createdAt }) => <Time at={createdAt} as="date" /> },
  { title: "Sum", numeric: true, cell: formatMoney },
  { title: "Dispute", cell: ({ status, stage }) => <Word>{status ?? stage}</Word> },
  { title: "Charge", fills: true, cell: ({ charge }) => <StripeLink id={charge} mode={mode} /> },
];

function Ordered({
  order,
  periodStart,
}: {
  order: EarlyInvoice;
  periodStart: number | null;
}): ReactNode {
  if (order.state === "failed")
    return <Notice kind="warning">Stripe refused the early invoice: {order.error}</Notice>;
  // Until the sync that follows it has landed, the page still shows the old period.
  const underWay = order.state === "pending" || order.periodStart === periodStart;
  return (
    <p className="text-muted">
      {underWay && <AutoRefresh everyMs={1000} />}
      {order.orderedBy} ordered an early invoice, <Time at={order.createdAt} />.{" "}
      {order.state === "issued" ? "It was issued." : "It is on its way."}
    </p>
  );
}

export function Billing({
  subscriptions,
  invoices,
  prepayments,
  disputes,
  mode,
  ...actions
}: Pick<AccountBilling, "subscriptions" | "invoices" | "prepayments" | "disputes" | "mode"> &
  EarlyInvoiceActions): ReactNode {
  if (subscriptions.length + prepayments.length + disputes.length === 0) return null;
  return (
    <Section title="Billing">
      {subscriptions.map((subscription) => {
        const { id, status, metered, periodStart, periodEnd, earlyInvoice } = subscription;
        const endsAt = endOf(subscription);
        const live = isOneOf(SCANNED_STATUSES, status);
        return (
          <div key={id} className="space-y-2.5 rounded-lg border p-3">
            <div className="flex flex-wrap items-center gap-2">
              <Word>{status}</Word>{" "}
              <span className="grow">
                <StripeLink id={id} mode={mode} />
              </span>
              <span className="text-muted">
                {metered ? "Metered" : "Not metered"}
                {live && periodEnd && (
                  <>
                    , {endsAt === null ? "renews" : "ends"}{" "}
                    <Time at={endsAt ?? periodEnd} as="date" />
                  </>
                )}
              </span>
            </div>
            {earlyInvoice && <Ordered order={earlyInvoice} periodStart={periodStart} />}
            {mayInvoiceEarly(subscription) && earlyInvoice?.state !== "pending" && (
              <EarlyInvoiceForm subscription={id} quote={actions.quote} order={actions.order} />
            )}
          </div>
        );
      })}
      {invoices.length > 0 && (
        <Table
          label="Invoices"
          columns={
            mode === "demo"
              ? INVOICE_COLUMNS
              : [
                  ...INVOICE_COLUMNS,
                  { title: "At Stripe", cell: ({ id }) => <StripeLink id={id} mode={mode} /> },
                ]
          }
          rows={invoices}
          empty={null}
        />
      )}
      {disputes.length > 0 && (
        <Table label="Disputes" columns={disputeColumns(mode)} rows={disputes} empty={null} />
      )}
      {prepayments.length > 0 && (
        <Table label="Prepayments" columns={PREPAYMENT_COLUMNS} rows={prepayments} empty={null} />
      )}
    </Section>
  );
}
