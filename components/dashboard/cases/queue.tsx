"use client";

import { useEffect, useRef, type ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { chooseColumn } from "@/components/ui/choose-column";
import { Table } from "@/components/ui/table";
import { useSelection } from "@/components/ui/use-selection";
import { plural } from "@/lib/risk/phrases";
import { CASE_COLUMNS, NARROW_CASE_COLUMNS, type CaseLine } from "./columns";
import { Assign, type Team } from "./controls";
import { VerdictButtons, type Resolve } from "./verdict";
import { OFFER_FOR_MANY } from "./verdict-actions";

interface Props {
  rows: (CaseLine & { href: string })[];
  open: string | null;
  /** The queue's own address, with no case open. */
  href: string;
  empty: string;
  team: Team;
  resolve: Resolve;
}

export function Queue({ rows, open, href, empty, team, resolve }: Props): ReactNode {
  // A ring is judged in its own sheet, where its members can be seen.
  const waiting = rows.filter(({ status, growth }) => status === "open" && !growth);
  const selection = useSelection(waiting.map(({ id }) => id));
  const { chosen } = selection;
  const list = useRef<HTMLDivElement>(null);
  const wasOpen = useRef(open);
  useEffect(() => {
    list.current?.querySelector("tr[aria-current]")?.scrollIntoView({ block: "nearest" });
    // A case that closes takes the focus with it. Its row gets it, or else the queue.
    if (wasOpen.current && !open && document.activeElement === document.body) {
      const row = `a[href*="${CSS.escape(wasOpen.current)}"]`;
      (list.current?.querySelector<HTMLElement>(row) ?? list.current)?.focus();
    }
    wasOpen.current = open;
  }, [open]);
  const columns = open ? NARROW_CASE_COLUMNS : CASE_COLUMNS;
  return (
    <div ref={list} tabIndex={-1} className="space-y-3 outline-none">
      {chosen.length > 0 && (
        <div
          role="group"
          aria-label="The chosen cases"
          className="card sticky top-2 z-10 flex flex-wrap items-center gap-2 p-2 pl-4 shadow-md"
        >
          <span className="grow font-medium">{chosen.length} chosen</span>
          <VerdictButtons
            subject={plural(chosen.length, "case")}
            ids={chosen}
            offer={OFFER_FOR_MANY}
            resolve={resolve}
            onward={href}
          />
          <Assign ids={chosen} {...team} />
          <Button variant="quiet" onClick={selection.clear}>
            Clear
          </Button>
        </div>
      )}
      <Table<Props["rows"][number]>
        label="Cases"
        columns={
          waiting.length > 0
            ? [chooseColumn(selection, waiting, ({ owner }) => owner, open), ...columns]
            : columns
        }
        rows={rows}
        href={(row) => row.href}
        selected={open}
        empty={empty}
      />
    </div>
  );
}
