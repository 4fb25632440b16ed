import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Heading } from "@/components/desk/heading";
import { OverviewBoard } from "@/components/desk/overview";
import { requireDesk } from "@/lib/auth/cookie-session";
import { getOverview, OVERVIEW_DAYS } from "@/lib/review/overview";

export const metadata: Metadata = { title: "Overview" };

export default async function OverviewPage(): Promise<ReactNode> {
  const overview = await getOverview(await requireDesk());
  return (
    <>
      <Heading
        title="Overview"
        intro={`What waits for a reviewer, and the attempts of the last ${OVERVIEW_DAYS} days.`}
      />
      <OverviewBoard {...overview} />
    </>
  );
}
