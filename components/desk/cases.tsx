import type { ReactNode } from "react";
import { Facts, mono, Section } from "@/components/ui/section";
import { Sheet } from "@/components/ui/sheet";
import { Clipped, Nothing, Table, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { CaseRow } from "@/db/dashboard/lists";
import type { CaseDetail } from "@/lib/review/cases";
import { EVALUATION_COLUMNS } from "./evaluations";

import { FindingList } from "./findings";
import { SCAN_COLUMNS } from "./scans";
import { StripeCalls } from "./stripe-calls";
import { evaluationsView, scansView } from "./views";
import { label, ownerOf, Word } from "./words";

export const NO_CASES =
  "There are no open cases. One opens when Radar rates a sign-up, a login or a scan elevated or highest, when our rules find something, or when an invoice is not paid.";

export const CASE_COLUMNS: Column<CaseRow>[] = [
  { title: "Opened", cell: ({ createdAt }) => <Time at={createdAt} /> },
  { title: "Account", cell: (row) => <Clipped>{ownerOf(row)}</Clipped> },
  { title: "Abuse", cell: ({ kind }) => label(kind) },
  { title: "Level", cell: ({ riskLevel }) => (riskLevel ? <Word>{riskLevel}</Word> : <Nothing />) },
  {
    title: "Why",
    cell: ({ summary }) => (
      <span className="text-muted">
        <Clipped wide>{summary}</Clipped>
      </span>
    ),
  },
];

const pick = <Row,>(columns: Column<Row>[], ...titles: string[]): Column<Row>[] =>
  columns.filter(({ title }) => titles.includes(title));

export function CaseSheet({
  case: found,
  attempts,
  scans,
  children,
  calls,
  closeHref,
}: CaseDetail & { closeHref: string; children: ReactNode }): ReactNode {
  return (
    <Sheet
      title={ownerOf(found)}
      closeHref={closeHref}
      subtitle={
        <>
          {found.riskLevel && <Word>{found.riskLevel}</Word>} {label(found.kind)}{" "}
          <Time at={found.createdAt} />
        </>
      }
    >
      <Section title="Why it is here">
        <p className="leading-relaxed">{found.summary}</p>
        {found.findings.length > 0 && <FindingList findings={found.findings} />}
      </Section>
      <Facts
        facts={{
          Verdict:
            found.verdict &&
            [label(found.verdict), found.resolvedBy, found.note].filter(Boolean).join(" · "),
          "Last evidence": <Time at={found.updatedAt} />,
          Customer: mono(found.accountCustomer),
          Account: mono(found.accountId),
          Case: mono(found.id),
        }}
      />
      <Section title="Evidence">
        {attempts.length === 0 ? (
          <Table
            label="The case’s scans"
            columns={pick(SCAN_COLUMNS, "Time", "Next invoice", "Card", "Level")}
            rows={scans}
            href={({ id }) => scansView.href({ open: id })}
            empty="No attempt or scan belongs to this case: a card or an unpaid invoice opened it."
          />
        ) : (
          <Table
            label="The case’s attempts"
            columns={pick(EVALUATION_COLUMNS, "Time", "Score", "Decision", "Outcome")}
            rows={attempts}
            href={({ id }) => evaluationsView.href({ open: id })}
            empty="No attempt belongs to this case."
          />
        )}
      </Section>
      {children}
      <StripeCalls calls={calls} />
    </Sheet>
  );
}
