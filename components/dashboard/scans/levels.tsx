import type { ReactNode } from "react";
import { Word } from "@/components/dashboard/shared/labels";
import { scansView } from "@/components/dashboard/shared/views";
import { Nothing, Table, type Column } from "@/components/ui/table";
import type { LevelRecord } from "@/lib/dashboard/levels";
import { formatMoney } from "@/lib/platform/money";

function unpaidShare({ invoices: { paid, unpaid } }: LevelRecord): ReactNode {
  const due = paid + unpaid;
  return due === 0 ? <Nothing /> : `${unpaid} of ${due} (${Math.round((100 * unpaid) / due)}%)`;
}

const COLUMNS: Column<LevelRecord>[] = [
  { title: "Level", phone: "lead", cell: ({ id }) => <Word>{id}</Word> },
  {
    title: "Subscriptions",
    numeric: true,
    cell: ({ subscriptions }) => subscriptions.toLocaleString("en-US"),
  },
  {
    title: "Money at risk",
    numeric: true,
    cell: ({ atRisk }) => atRisk.map(formatMoney).join(" · ") || <Nothing />,
  },
  { title: "Invoices that followed and are unpaid", numeric: true, cell: unpaidShare },
  { title: "Not yet charged", numeric: true, cell: ({ invoices }) => invoices.open || <Nothing /> },
];

export function Levels({ records }: { records: LevelRecord[] }): ReactNode {
  if (records.length === 0) return null;
  return (
    <section className="space-y-2">
      <h2 className="font-semibold">Does the level mean anything here?</h2>
      <Table
        label="Levels"
        columns={COLUMNS}
        rows={records}
        href={({ id }) => scansView.href({ only: "next_invoices", level: id })}
        empty={null}
      />
      <p className="text-xs text-muted">
        Money at risk is the next invoices as last scanned, in each currency apart. An invoice
        counts under the last level before it. A restriction changes what follows it, and a few
        invoices prove little.
      </p>
    </section>
  );
}
