import { label, money, ownerOf } from "@/components/dashboard/shared/labels";
import { Clipped, Nothing, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { SavingRow } from "@/lib/dashboard/savings";

export const SAVING_COLUMNS: Column<SavingRow>[] = [
  { title: "Time", cell: ({ createdAt }) => <Time at={createdAt} /> },
  { title: "Account", phone: "lead", cell: (row) => <Clipped>{ownerOf(row)}</Clipped> },
  { title: "How", cell: ({ part }) => label(part) },
  { title: "Saved", numeric: true, cell: (row) => money(row) ?? <Nothing /> },
];
