import type { Metadata } from "next";
import type { ReactNode } from "react";
import { SAVING_COLUMNS } from "@/components/dashboard/overview/saving-columns";
import { Heading } from "@/components/dashboard/shared/heading";
import { List } from "@/components/dashboard/shared/list";
import {
  accountHref,
  savingsView as view,
  type PageProps,
} from "@/components/dashboard/shared/views";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getSavingRows } from "@/lib/dashboard/savings";

export const metadata: Metadata = { title: "Savings" };

export default async function SavingsPage({ searchParams }: PageProps): Promise<ReactNode> {
  const context = await requireOperator();
  const state = await view.load(searchParams);
  return (
    <>
      <Heading title="Savings" intro="The rows that the overview adds up as “Saved in all”." />
      <List
        label="Savings"
        view={view}
        state={state}
        listing={await getSavingRows(context, state)}
        columns={SAVING_COLUMNS}
        href={({ accountId }) => accountHref(accountId)}
        empty="Nothing has been saved yet. A row comes when a ring loses its free credit, a scan restricts usage, or someone prepays."
      />
    </>
  );
}
