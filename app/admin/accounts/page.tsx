import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { ACCOUNT_COLUMNS } from "@/components/dashboard/accounts/columns";
import { Heading } from "@/components/dashboard/shared/heading";
import { List } from "@/components/dashboard/shared/list";
import {
  accountHref,
  accountsView as view,
  type PageProps,
} from "@/components/dashboard/shared/views";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getAccounts } from "@/lib/dashboard/accounts";

export const metadata: Metadata = { title: "Accounts" };

export default async function AccountsPage({ searchParams }: PageProps): Promise<ReactNode> {
  const context = await requireOperator();
  const state = await view.load(searchParams);
  if (state.open) redirect(accountHref(state.open));
  return (
    <>
      <Heading
        title="Accounts"
        intro="Those who signed up here or in your app, and the Customers that a scan has met."
      />

      <List
        label="Accounts"
        view={view}
        state={state}
        listing={await getAccounts(context, state)}
        columns={ACCOUNT_COLUMNS}
        href={({ id }) => accountHref(id)}
        search="Email, customer or id"
        empty="Nobody has signed up or been scanned yet. To bring in the users that you already have, run “gatehouse import”."
      />
    </>
  );
}
