import type { Metadata } from "next";
import type { ReactNode } from "react";
import { CASE_COLUMNS, CaseSheet, NO_CASES } from "@/components/desk/cases";
import { Heading } from "@/components/desk/heading";
import { NoSuchRow } from "@/components/desk/links";
import { List } from "@/components/desk/list";
import { casesView as view, type PageProps } from "@/components/desk/views";
import { requireDesk } from "@/lib/auth/cookie-session";
import { getCase, getCases } from "@/lib/review/cases";
import { accountPanel } from "../account-panel";

export const metadata: Metadata = { title: "Cases" };

export default async function CasesPage({ searchParams }: PageProps): Promise<ReactNode> {
  const desk = await requireDesk();
  const state = await view.load(searchParams);
  const detail = state.open && (await getCase(desk, state.open));
  return (
    <>
      <Heading
        title="Cases"
        intro="At most one is open for each account and kind of abuse. New evidence joins it."
      />
      {state.open && !detail && <NoSuchRow what="case" />}
      <List
        label="Open cases"
        view={view}
        state={state}
        listing={await getCases(desk, state)}
        columns={CASE_COLUMNS}
        search="Email, customer or id"
        empty={NO_CASES}
      />
      {detail && (
        <CaseSheet key={state.open} {...detail} closeHref={view.href({ ...state, open: null })}>
          {await accountPanel(desk, detail.case.accountId)}
        </CaseSheet>
      )}
    </>
  );
}
