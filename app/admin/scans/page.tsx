import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Levels } from "@/components/dashboard/scans/levels";
import { SCAN_COLUMNS, ScanSheet } from "@/components/dashboard/scans/scans";
import { NoSuchRow } from "@/components/dashboard/shared/links";
import { ExportLink, List } from "@/components/dashboard/shared/list";
import { scansView as view, type PageProps } from "@/components/dashboard/shared/views";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getAccountBilling } from "@/lib/dashboard/accounts";
import { getLevelRecords } from "@/lib/dashboard/levels";
import { getRunStatus, getScan, getScans } from "@/lib/dashboard/scans";
import { AccountPanel } from "../account-panel";
import { RunHeader } from "./run-header";

export const metadata: Metadata = { title: "Scans" };

export default async function ScansPage({ searchParams }: PageProps): Promise<ReactNode> {
  const context = await requireOperator();
  const state = await view.load(searchParams);
  const detail = state.open && (await getScan(context, state.open));
  const intro = state.run
    ? `The scans of run ${state.run}.`
    : "How likely each subscription’s next invoice is to go unpaid.";
  return (
    <>
      <RunHeader status={await getRunStatus(context)} title="Scans" intro={intro}>
        <ExportLink view={view} state={state} />
      </RunHeader>
      <Levels records={await getLevelRecords(context)} />
      {state.open && !detail && <NoSuchRow what="scan" />}
      <List
        label="Scans"
        view={view}
        state={state}
        listing={await getScans(context, state)}
        columns={SCAN_COLUMNS}
        search="Email, customer or subscription"
        empty="No subscription has been scanned yet. Press “Scan now” to look at every next invoice."
      />
      {detail && (
        <ScanSheet key={state.open} {...detail} closeHref={view.href({ ...state, open: null })}>
          <AccountPanel {...await getAccountBilling(context, detail.scan.accountId)} />
        </ScanSheet>
      )}
    </>
  );
}
