import { ownerOf } from "@/components/dashboard/shared/labels";
import { mono } from "@/components/ui/section";
import { Clipped, Nothing, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { PrepaymentRow } from "@/db/queries/dashboard/prepayments";
import { formatMoney } from "@/lib/platform/money";

export const PREPAYMENT_COLUMNS: Column<PrepaymentRow>[] = [
  { title: "Paid", cell: ({ paidAt, createdAt }) => <Time at={paidAt ?? createdAt} /> },
  { title: "Account", phone: "lead", cell: (row) => <Clipped>{ownerOf(row)}</Clipped> },
  {
    title: "Payment",
    phone: "hidden",
    cell: ({ paymentIntent }) => mono(paymentIntent) ?? <Nothing />,
  },
  { title: "Amount", numeric: true, cell: formatMoney },
  {
    title: "Refunded or disputed",
    numeric: true,
    cell: ({ takenBack: amount, currency }) =>
      amount > 0 ? formatMoney({ amount, currency }) : <Nothing />,
  },
];
