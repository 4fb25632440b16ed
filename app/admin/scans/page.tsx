import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Levels } from "@/components/desk/levels";
import { NoSuchRow } from "@/components/desk/links";
import { ExportLink, List } from "@/components/desk/list";
import { SCAN_COLUMNS, ScanSheet } from "@/components/desk/scans";
import { scansView as view, type PageProps } from "@/components/desk/views";
import { requireDesk } from "@/lib/auth/cookie-session";
import { getAccountBilling } from "@/lib/review/accounts";
import { getLevelRecords } from "@/lib/review/levels";
import { getRunStatus, getScan, getScans } from "@/lib/review/scans";
import { AccountPanel } from "../account-panel";
import { RunHeader } from "./run-header";

export const metadata: Metadata = { title: "Scans" };

export default async function ScansPage({ searchParams }: PageProps): Promise<ReactNode> {
  const desk = await requireDesk();
  const state = await view.load(searchParams);
  const detail = state.open && (await getScan(desk, state.open));
  const intro = state.run
    ? `The scans of run ${state.run}.`
    : "How likely each subscription’s next invoice is to go unpaid.";
  return (
    <>
      <RunHeader status={await getRunStatus(desk)} title="Scans" intro={intro}>
        <ExportLink view={view} state={state} />
      </RunHeader>
      <Levels records={await getLevelRecords(desk)} />
      {state.open && !detail && <NoSuchRow what="scan" />}
      <List
        label="Scans"
        view={view}
        state={state}
        listing={await getScans(desk, state)}
        columns={SCAN_COLUMNS}
        search="Email, customer or subscription"
        empty="No subscription has been scanned yet."
      />
      {detail && (
        <ScanSheet key={state.open} {...detail} closeHref={view.href({ ...state, open: null })}>
          <AccountPanel {...await getAccountBilling(desk, detail.scan.accountId)} />
        </ScanSheet>
      )}
    </>
  );
}
