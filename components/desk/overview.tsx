import Link from "next/link";
import type { ReactNode } from "react";

import { Table } from "@/components/ui/table";
import { OVERVIEW_DAYS, total, type Overview } from "@/lib/review/overview";
import type { Decision, Signal } from "@/lib/words";
import { attemptParts, Breakdown, scanParts } from "./breakdown";
import { CASE_COLUMNS, NO_CASES } from "./cases";
import { TextLink } from "./links";
import { casesView, evaluationsView } from "./views";
import { label } from "./words";

function Figure({ title, n, href }: { title: string; n: number; href: string }): ReactNode {
  return (
    <Link href={href} prefetch={false} className="card space-y-1 p-4 hover:border-edge ">
      <span className="block text-muted">{title}</span>
      <span className="block text-2xl font-semibold tracking-tight tabular-nums">
        {n.toLocaleString("en-US")}
      </span>
    </Link>
  );
}

export function OverviewBoard({
  attempts,
  scans,
  runId,
  openCases,
  newestCases,
}: Overview): ReactNode {
  const decided = (title: string, decision: Decision): ReactNode => (
    <Figure
      title={title}
      n={total(attempts, (row) => row.decision === decision)}
      href={evaluationsView.href({ decision })}
    />
  );
  const signal = (kind: Signal, scope: string, breakdown: ReactNode): ReactNode => {
    const open = total(openCases, (row) => row.kind === kind);
    return (
      <section className="card flex flex-col gap-3 p-4">
        <div>
          <h2 className="font-semibold">{label(kind)}</h2>
          <p className="text-muted">{scope}</p>
        </div>
        <div className="grow">{breakdown}</div>
        <p>
          <TextLink href={casesView.href({ kind })}>
            {open} open {open === 1 ? "case" : "cases"}
          </TextLink>
        </p>
      </section>
    );
  };

  return (
    <>
      <div className="grid grid-cols-2 gap-3 md:grid-cols-6">
        <Figure title="Open cases" n={total(openCases)} href={casesView.href()} />
        {decided("Allowed", "allow")}
        {decided("Reviewed", "review")}
        {decided("Challenged", "challenge")}
        {decided("Blocked", "block")}
        <Figure
          title="Unscored"
          n={total(attempts, (row) => row.riskLevel === null)}
          href={evaluationsView.href({ level: "unscored" })}
        />
      </div>
      <div className="grid gap-3 md:grid-cols-3">
        {signal(
          "multi_accounting",
          `Sign-ups in ${OVERVIEW_DAYS} days`,
          <Breakdown parts={attemptParts(attempts, "registration")} />,
        )}
        {signal(
          "account_sharing",
          `Logins in ${OVERVIEW_DAYS} days`,
          <Breakdown parts={attemptParts(attempts, "login")} />,
        )}
        {signal(
          "non_payment_abuse",
          runId ? "Subscriptions in the last full run" : "No run has finished yet",
          <Breakdown parts={scanParts(scans, runId)} />,
        )}
      </div>
      <section className="space-y-3">
        <h2 className="font-semibold">Newest cases</h2>
        <Table
          label="Newest open cases"
          columns={CASE_COLUMNS}
          rows={newestCases}
          href={({ id }) => casesView.href({ open: id })}
          empty={NO_CASES}
        />
      </section>
    </>
  );
}
