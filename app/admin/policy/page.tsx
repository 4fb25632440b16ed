import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Heading } from "@/components/desk/heading";
import { ButtonLink, NoSuchRow } from "@/components/desk/links";
import { policyView, versionsView, type PageProps } from "@/components/desk/views";
import { BacktestReport } from "@/components/policy/backtest";
import { PolicyForm } from "@/components/policy/policy-form";
import { Notice } from "@/components/ui/notice";
import { Time } from "@/components/ui/time";
import { requireDesk } from "@/lib/auth/cookie-session";
import { isAdmin } from "@/lib/review/admins";
import { getBacktest } from "@/lib/review/backtests";
import { comparePolicies, getCurrentPolicy } from "@/lib/review/policy";
import { fieldsOf } from "@/lib/risk/policy-fields";
import { backtestAction, savePolicyAction } from "./actions";

export const metadata: Metadata = { title: "Policy" };

export default async function PolicyPage({ searchParams }: PageProps): Promise<ReactNode> {
  const desk = await requireDesk();
  const state = await policyView.load(searchParams);
  const { version, policy, author, createdAt } = await getCurrentPolicy(desk);
  const detail = state.backtest ? await getBacktest(desk, state.backtest, state) : null;
  return (
    <>
      <Heading
        title="Policy"
        intro={
          <>
            Version {version} is in force, saved by {author} on <Time at={createdAt} as="date" />.
          </>
        }
      >
        <ButtonLink href={versionsView.href()}>Versions</ButtonLink>
      </Heading>
      {!isAdmin(desk) && <Notice kind="info">Only an admin can change the policy.</Notice>}
      {state.backtest && !detail && <NoSuchRow what="backtest" />}
      {detail && (
        <BacktestReport
          {...detail}
          differences={comparePolicies(detail.base, detail.draft)}
          state={state}
        />
      )}
      <PolicyForm
        current={{ version, fields: fieldsOf(policy) }}
        resumed={
          detail && {
            base: { version: detail.backtest.baseVersion, fields: fieldsOf(detail.base) },
            fields: fieldsOf(detail.draft),
          }
        }
        missing={desk.locator.missing}
        mayEdit={isAdmin(desk)}
        save={savePolicyAction}
        backtest={backtestAction}
      />
    </>
  );
}
