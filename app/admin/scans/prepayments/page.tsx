import type { Metadata } from "next";
import type { ReactNode } from "react";
import { PREPAYMENT_COLUMNS } from "@/components/dashboard/scans/prepayments";
import { Heading } from "@/components/dashboard/shared/heading";
import { List } from "@/components/dashboard/shared/list";
import {
  accountHref,
  prepaymentsView as view,
  type PageProps,
} from "@/components/dashboard/shared/views";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getPrepayments } from "@/lib/dashboard/savings";

export const metadata: Metadata = { title: "Prepayments" };

export default async function PrepaymentsPage({ searchParams }: PageProps): Promise<ReactNode> {
  const context = await requireOperator();
  const state = await view.load(searchParams);
  return (
    <>
      <Heading title="Prepayments" intro="What restricted accounts have paid in advance." />
      <List
        label="Prepayments"
        view={view}
        state={state}
        listing={await getPrepayments(context, state)}
        columns={PREPAYMENT_COLUMNS}
        href={({ accountId }) => accountHref(accountId)}
        search="Email, customer or payment"
        empty="Nobody has prepaid yet. A scan asks for it when Radar rates a next invoice highest."
      />
    </>
  );
}
