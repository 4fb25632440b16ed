import type { ReactNode } from "react";
import { Facts, mono } from "@/components/ui/section";
import { Sheet } from "@/components/ui/sheet";
import { Clipped, Nothing, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { AccountRow } from "@/db/dashboard/lists";
import { TextLink } from "./links";
import { casesView, evaluationsView, scansView } from "./views";
import { CardOf, label, ownerOf, Word } from "./words";

const heldOf = ({ held, bannedAt }: AccountRow): ReactNode[] =>
  [...(bannedAt ? ["banned"] : []), ...held].map((kind) => <Word key={kind}>{kind}</Word>);

export const ACCOUNT_COLUMNS: Column<AccountRow>[] = [
  { title: "Since", cell: ({ createdAt }) => <Time at={createdAt} /> },
  { title: "Account", cell: (row) => <Clipped>{ownerOf(row)}</Clipped> },
  { title: "Kind", cell: ({ kind }) => label(kind) },
  { title: "Customer", cell: ({ accountCustomer }) => mono(accountCustomer) ?? <Nothing /> },
  {
    title: "Restrictions",
    cell: (row) =>
      heldOf(row).length > 0 ? <span className="flex gap-1">{heldOf(row)}</span> : <Nothing />,
  },
];

export function AccountSheet({
  account,
  closeHref,
  children,
}: {
  account: AccountRow;
  closeHref: string;
  children: ReactNode;
}): ReactNode {
  const q = account.id;
  return (
    <Sheet
      title={ownerOf(account)}
      closeHref={closeHref}
      subtitle={
        <>
          {heldOf(account)} Account since <Time at={account.createdAt} />
        </>
      }
    >
      <Facts
        facts={{
          Customer: mono(account.accountCustomer),
          Card: account.cardLast4 && <CardOf {...account} />,
          "The app’s id": mono(account.externalId),
          Account: mono(account.id),
          History: (
            <span className="flex gap-4">
              <TextLink href={evaluationsView.href({ q })}>Evaluations</TextLink>
              <TextLink href={scansView.href({ q })}>Scans</TextLink>
              <TextLink href={casesView.href({ q })}>Cases</TextLink>
            </span>
          ),
        }}
      />
      {children}
    </Sheet>
  );
}
