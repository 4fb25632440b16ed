import type { Metadata } from "next";
import type { ReactNode } from "react";
import { RuleBoard } from "@/components/dashboard/rules/rules";
import { Heading } from "@/components/dashboard/shared/heading";
import { Periods } from "@/components/dashboard/shared/periods";
import { rulesView as view, type PageProps } from "@/components/dashboard/shared/views";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getRuleReport } from "@/lib/dashboard/rules";
import { isAdmin } from "@/lib/review/admins";
import { backtestMilderAction } from "../policy/actions";

export const metadata: Metadata = { title: "Rules" };

export default async function RulesPage({ searchParams }: PageProps): Promise<ReactNode> {
  const context = await requireOperator();
  const days = (await view.load(searchParams)).days ?? "30";
  return (
    <>
      <Heading
        title="Rules"
        intro="How often each rule and each of Radar’s levels fired, and how often reviewers agreed."
      >
        <Periods days={days} href={(state) => view.href(state)} />
      </Heading>
      <RuleBoard
        {...await getRuleReport(context, Number(days))}
        days={days}
        backtest={isAdmin(context) ? backtestMilderAction : undefined}
      />
    </>
  );
}
