import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ChecklistCard } from "@/components/dashboard/checklist/checklist";
import { OverviewBoard } from "@/components/dashboard/overview/overview";
import { Heading } from "@/components/dashboard/shared/heading";
import { Periods } from "@/components/dashboard/shared/periods";
import { overviewView as view, type PageProps } from "@/components/dashboard/shared/views";
import { ActionButton } from "@/components/ui/action-button";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getChecklist } from "@/lib/dashboard/checklist/checklist";
import { getOverview } from "@/lib/dashboard/overview";
import { isAdmin } from "@/lib/review/admins";
import { frameworkAction, showChecklistAction, skipStepAction } from "./checklist-actions";
import { creditWorthAction } from "./overview-actions";

export const metadata: Metadata = { title: "Overview" };

export default async function OverviewPage({ searchParams }: PageProps): Promise<ReactNode> {
  const context = await requireOperator();
  const days = (await view.load(searchParams)).days ?? "30";
  const [overview, checklist] = await Promise.all([
    getOverview(context, Number(days)),
    getChecklist(context),
  ]);
  const list = checklist === "put_away" ? null : checklist;
  const hasFigures = !list || list.hasTraffic || overview.waiting.nextCases.length > 0;
  const intro = hasFigures
    ? "Each figure leads to the rows behind it."
    : "The figures appear here with your first attempt or scan. These steps tick themselves.";
  return (
    <>
      <Heading title="Overview" intro={intro}>
        {hasFigures && <Periods days={days} href={(state) => view.href(state)} />}
      </Heading>
      {list && (
        <ChecklistCard
          list={list}
          compact={hasFigures}
          show={showChecklistAction}
          choose={frameworkAction}
          skip={skipStepAction}
        />
      )}
      {hasFigures && (
        <OverviewBoard
          {...overview}
          days={days}
          setWorth={isAdmin(context) ? creditWorthAction : undefined}
        />
      )}
      {checklist === "put_away" && (
        <ActionButton action={showChecklistAction} hidden={{ show: "on" }} variant="quiet">
          Show “Getting started”
        </ActionButton>
      )}
    </>
  );
}
