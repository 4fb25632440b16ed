import type { ReactNode } from "react";
import { label, Word } from "@/components/dashboard/shared/labels";
import { ActionButton } from "@/components/ui/action-button";
import { Clipped, Nothing, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { Entry } from "@/db/queries/evidence/list-entries";
import type { FormAction } from "@/lib/platform/fields";

function expiryOf({ expiresAt }: Entry, now: number): ReactNode {
  if (expiresAt === null) return <span className="text-muted">Never</span>;
  return expiresAt > now ? <Time at={expiresAt} as="date" /> : <Word>expired</Word>;
}

export const entryColumns = (remove: FormAction, now: number): Column<Entry>[] => [
  { title: "Value", phone: "lead", cell: ({ value }) => <Clipped>{value}</Clipped> },
  { title: "List", cell: ({ list }) => <Word>{list}</Word> },
  { title: "Kind", cell: ({ kind }) => label(kind) },
  { title: "Note", cell: ({ note }) => (note ? <Clipped>{note}</Clipped> : <Nothing />) },
  { title: "By", phone: "named", cell: ({ author }) => <Clipped>{author}</Clipped> },
  { title: "Added", phone: "named", cell: ({ createdAt }) => <Time at={createdAt} as="date" /> },
  { title: "Expires", phone: "named", cell: (entry) => expiryOf(entry, now) },
  {
    title: "Action",
    cell: ({ id, value }) => (
      <ActionButton
        action={remove}
        name="entry"
        value={id}
        variant="quiet"
        className="-my-1.5"
        aria-label={`Remove ${value}`}
      >
        Remove
      </ActionButton>
    ),
  },
];
