"use client";

import type { ReactNode } from "react";
import { Word } from "@/components/dashboard/shared/labels";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { RowCheckbox } from "@/components/ui/choose-column";
import { Notice } from "@/components/ui/notice";
import { Table, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import { plural } from "@/lib/risk/phrases";
import type { Verdict } from "@/lib/risk/vocabulary";
import { useChoice, type Member } from "./choice";

interface Row extends Member {
  href: string;
  summary: string;
  evidence: string;
  verdict: Verdict | null;
  createdAt: number;
}

const COLUMNS: Column<Row>[] = [
  {
    title: "Account, and the evidence",
    fills: true,
    cell: ({ owner, summary, evidence, verdict }) => (
      <>
        <span className="flex items-center gap-2">
          <span className="truncate">{owner}</span>
          {verdict && <Word>{verdict}</Word>}
        </span>
        <span title={summary} className="line-clamp-2 text-xs whitespace-normal text-muted">
          {evidence}
        </span>
      </>
    ),
  },
  { title: "Opened", cell: ({ createdAt }) => <Time at={createdAt} as="day" /> },
];

/** `deciding` says that the ring is waiting for a verdict, and so gives each member a tick. */
export function Members({ rows, deciding }: { rows: Row[]; deciding: boolean }): ReactNode {
  const { shown, catchUp, unticked, toggle } = useChoice();
  const tick: Column<Row> = {
    title: "Included",
    head: <span className="sr-only">Included</span>,
    control: true,
    cell: (row) =>
      row.id > shown.newest ? (
        <Badge>New</Badge>
      ) : (
        <RowCheckbox
          aria-label={`Include ${row.owner}`}
          checked={!unticked.some(({ id }) => id === row.id)}
          onChange={() => toggle(row)}
        />
      ),
  };
  return (
    <>
      {deciding && catchUp && (
        <Notice kind="warning">
          <p className="pb-2">
            The ring has changed since you opened it. Your verdict leaves out any member who has
            joined it.
          </p>
          <Button onClick={catchUp}>Judge it as it is now</Button>
        </Notice>
      )}
      {deciding && (
        <p aria-live="polite" className="text-muted">
          {unticked.length > 0
            ? `${plural(unticked.length, "member")} unticked. Each will leave the ring, and its case stays open.`
            : "The verdict is on every member who is ticked, on every page."}
        </p>
      )}
      <Table
        label="Members"
        columns={deciding ? [tick, ...COLUMNS] : COLUMNS}
        rows={rows}
        href={({ href }) => href}
        empty="There are no members on this page."
      />
    </>
  );
}
