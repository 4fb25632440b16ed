import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ACCOUNT_COLUMNS, AccountSheet } from "@/components/desk/accounts";
import { Heading } from "@/components/desk/heading";
import { NoSuchRow } from "@/components/desk/links";
import { List } from "@/components/desk/list";
import { accountsView as view, type PageProps } from "@/components/desk/views";
import { requireDesk } from "@/lib/auth/cookie-session";
import { getAccountRow, getAccounts } from "@/lib/review/accounts";
import { accountPanel } from "../account-panel";

export const metadata: Metadata = { title: "Accounts" };

export default async function AccountsPage({ searchParams }: PageProps): Promise<ReactNode> {
  const desk = await requireDesk();
  const state = await view.load(searchParams);
  const account = state.open && (await getAccountRow(desk, state.open));
  return (
    <>
      <Heading
        title="Accounts"
        intro="Those who signed up here, and the Customers that a scan has met."
      />
      {state.open && !account && <NoSuchRow what="account" />}
      <List
        label="Accounts"
        view={view}
        state={state}
        listing={await getAccounts(desk, state)}
        columns={ACCOUNT_COLUMNS}
        search="Email, customer or id"
        empty="Nobody has signed up or been scanned yet."
      />
      {account && (
        <AccountSheet
          key={state.open}
          account={account}
          closeHref={view.href({ ...state, open: null })}
        >
          {await accountPanel(desk, account.id)}
        </AccountSheet>
      )}
    </>
  );
}
