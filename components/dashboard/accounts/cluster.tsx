"use client";

import { useState, type ReactNode } from "react";
import { UndoButton, type Undo } from "@/components/dashboard/cases/controls";
import { VerdictDialog, type Resolve } from "@/components/dashboard/cases/verdict";
import { OFFER_FOR_MANY } from "@/components/dashboard/cases/verdict-actions";
import { RestrictionBadges } from "@/components/dashboard/shared/labels";
import { accountHref } from "@/components/dashboard/shared/views";
import { Button } from "@/components/ui/button";
import { chooseColumn } from "@/components/ui/choose-column";
import { Notice } from "@/components/ui/notice";
import { Clipped, Empty, Table } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import { useSelection } from "@/components/ui/use-selection";
import type { Graph, Member } from "@/lib/dashboard/graph";
import { plural } from "@/lib/risk/phrases";
import { Diagram } from "./diagram";

const ROWS_AT_FIRST = 25;

const tiesOf = ({ ties }: Member): string =>
  ties.map(({ hub, why }) => `${why} ${hub.replace(":", " ")}`).join("\n");

/** Linked accounts, as a graph and as a table, and one verdict for those that are chosen. */
export function Cluster({
  graph,
  ban,
  undo,
}: {
  graph: Graph;
  ban: Resolve;
  undo: Undo;
}): ReactNode {
  const { members, cut } = graph;
  const selection = useSelection(members.map(({ id }) => id));
  const { chosen } = selection;
  const [confirming, setConfirming] = useState(false);
  const [showsAll, setShowsAll] = useState(false);
  const [done, setDone] = useState<string[]>([]);
  if (members.length === 1)
    return <Empty>No other account has its devices, cards or mailbox.</Empty>;
  return (
    <>
      {cut && (
        <Notice kind="info">
          There are more than these {members.length}. The nearest and newest are shown.
        </Notice>
      )}
      <Diagram graph={graph} selection={selection} />
      <div className="flex flex-wrap items-center gap-2">
        <p role="status" className="grow text-muted">
          {done.length > 0
            ? `${plural(done.length, "case")} found to be abuse.`
            : `${chosen.length} of ${plural(members.length, "account")} chosen`}
        </p>
        {done.length > 0 && (
          <UndoButton ids={done} undo={(form) => undo(form).finally(() => setDone([]))} />
        )}
        <Button
          variant="primary"
          disabled={chosen.length === 0}
          onClick={() => setConfirming(true)}
        >
          Act on the chosen
        </Button>
      </div>
      <Table<Member>
        label="Linked accounts"
        rows={showsAll ? members : members.slice(0, ROWS_AT_FIRST)}
        href={({ id }) => accountHref(id)}
        columns={[
          chooseColumn(selection, members, ({ name }) => name),
          { title: "Account", phone: "lead", cell: ({ name }) => <Clipped>{name}</Clipped> },
          { title: "Since", cell: ({ createdAt }) => <Time at={createdAt} as="date" /> },
          { title: "Restrictions", cell: (member) => <RestrictionBadges {...member} /> },
          {
            title: "Why",
            cell: (member) => (
              <span className="block min-w-48 text-xs wrap-anywhere whitespace-pre-line text-muted">
                {tiesOf(member)}
              </span>
            ),
          },
        ]}
        empty={null}
      />
      {!showsAll && members.length > ROWS_AT_FIRST && (
        <Button onClick={() => setShowsAll(true)}>Show all {members.length}</Button>
      )}
      {confirming && (
        <VerdictDialog
          verdict="abuse"
          subject={plural(chosen.length, "account")}
          ids={chosen}
          offer={OFFER_FOR_MANY}
          resolve={ban}
          onDone={(cases) => {
            setDone(cases);
            selection.clear();
          }}
          onClose={() => setConfirming(false)}
        >
          <ul
            aria-label="Affected accounts"
            tabIndex={0}
            className="max-h-48 overflow-y-auto rounded-lg border px-3 py-2 leading-6 wrap-anywhere"
          >
            {members
              .filter(({ id }) => selection.has(id))
              .map(({ id, name }) => (
                <li key={id}>{name}</li>
              ))}
          </ul>
        </VerdictDialog>
      )}
    </>
  );
}
