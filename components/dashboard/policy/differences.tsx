import type { ReactNode } from "react";
import { label } from "@/components/dashboard/shared/labels";
import { Nothing, Table } from "@/components/ui/table";
import { holdsText } from "@/lib/risk/custom/names";
import type { Difference } from "@/lib/risk/policy-differences";
import { titleOf } from "./titles";

function shown(path: string, text: string): ReactNode {
  if (text === "") return <Nothing />;
  if (!holdsText(path)) return label(text);
  return (
    <span className="block min-w-32 font-mono text-xs wrap-anywhere whitespace-pre-wrap">
      {text}
    </span>
  );
}

export function Differences({
  differences,
  from,
  to,
  name = `What differs from ${from} to ${to}`,
}: {
  differences: Difference[];
  from: string;
  to: string;
  /** For a page that has several. */
  name?: string;
}): ReactNode {
  return (
    <Table
      label={name}
      rows={differences.map((difference) => ({ ...difference, id: difference.path }))}
      columns={[
        {
          title: "Field",
          cell: ({ path }) => <span className="whitespace-normal">{titleOf(path)}</span>,
        },
        { title: from, cell: ({ path, before }) => shown(path, before) },
        {
          title: to,
          cell: ({ path, after }) => <strong className="font-medium">{shown(path, after)}</strong>,
        },
      ]}
      empty="Nothing differs."
    />
  );
}
