import { label, ownerOf, RestrictionBadges } from "@/components/dashboard/shared/labels";
import { mono } from "@/components/ui/section";
import { Clipped, Nothing, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { AccountRow } from "@/db/queries/dashboard/lists";

export const ACCOUNT_COLUMNS: Column<AccountRow>[] = [
  { title: "Since", cell: ({ createdAt }) => <Time at={createdAt} /> },
  { title: "Account", phone: "lead", cell: (row) => <Clipped>{ownerOf(row)}</Clipped> },
  { title: "Kind", cell: ({ kind }) => label(kind) },
  {
    title: "Customer",
    phone: "hidden",
    cell: ({ accountCustomer }) => mono(accountCustomer) ?? <Nothing />,
  },
  {
    title: "Restrictions",
    cell: ({ bannedAt, restrictions }) => (
      <RestrictionBadges banned={bannedAt !== null} restrictions={restrictions} />
    ),
  },
];
