import type { ReactNode } from "react";
import { CASE_COLUMNS, lineOf } from "@/components/dashboard/cases/columns";
import { Breakdown } from "@/components/dashboard/shared/breakdown";
import { casesView } from "@/components/dashboard/shared/cases-view";
import { Count, Sum } from "@/components/dashboard/shared/figures";
import { scansView } from "@/components/dashboard/shared/views";
import { Table } from "@/components/ui/table";
import type { Waiting } from "@/lib/dashboard/overview";
import { total } from "@/lib/platform/tally";
import { BIG, BigLink, Card, Note, Question } from "./parts";

export function WhatNeedsMe({ openCases, nextCases, atRisk, subscriptions }: Waiting): ReactNode {
  const open = total(openCases);
  return (
    <Question title="What needs me now?" aside="Whatever the period">
      <div className="grid gap-3 md:grid-cols-3">
        <Card title="Open cases">
          <BigLink href={casesView.href()} name="Open cases">
            <Count n={open} />
          </BigLink>
          {open === 0 ? (
            <Note>Nothing waits for a reviewer.</Note>
          ) : (
            <Breakdown
              parts={openCases.map(({ age, n }) => ({
                word: age,
                n,
                href: casesView.href({ age }),
              }))}
            />
          )}
        </Card>
        <Card title="Money at risk">
          <div className="flex flex-wrap gap-x-5">
            {atRisk.length === 0 && <p className={BIG}>None</p>}
            {atRisk.map((money) => (
              <BigLink
                key={money.currency}
                href={casesView.href({ currency: money.currency })}
                name="Money at risk"
              >
                <Sum money={money} />
              </BigLink>
            ))}
          </div>
          <Note>The unpaid invoices, disputed charges and next invoices of open cases.</Note>
        </Card>
        <Card title="Subscriptions by level">
          <Breakdown
            parts={subscriptions.map(({ level, n }) => ({
              word: level,
              n,
              href: scansView.href({ only: "next_invoices", level }),
            }))}
          />
          <Note>How Radar rated each next invoice when it was last scanned.</Note>
        </Card>
      </div>
      {nextCases.length > 0 && (
        <Table
          label="First in the queue"
          columns={CASE_COLUMNS}
          rows={nextCases.map(lineOf)}
          href={({ id }) => casesView.href({ open: id })}
          empty={null}
        />
      )}
    </Question>
  );
}
