import type { ReactNode } from "react";
import { GrowthLine } from "@/components/dashboard/shared/growth-line";
import { describeCredit, describeTies, titleOf } from "@/components/dashboard/shared/ring-words";
import { label, money, ownerOf, Word } from "@/components/dashboard/shared/labels";
import { Clipped, Nothing, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { CaseRow } from "@/db/queries/dashboard/queue";
import type { QueueRow } from "@/lib/dashboard/cases";
import type { RingSummary } from "@/lib/dashboard/rings";
import { SEVERITIES } from "@/lib/risk/vocabulary";

export const NO_CASES =
  "There are no open cases. One opens when Radar rates a sign-up, a login or a scan elevated or highest, when our rules find something, when an invoice is not paid, or when a charge is disputed.";

/** All that a list shows of a case, and so all that the browser gets. */
export type CaseLine = Pick<
  CaseRow,
  "id" | "kind" | "status" | "riskLevel" | "summary" | "assignee" | "verdict" | "createdAt"
> & {
  owner: string;
  severity: string;
  atRisk: string | null;
  /** Set if the row is a ring: its size over time. */
  growth?: number[];
};

export function lineOf(row: QueueRow): CaseLine {
  const { id, kind, status, riskLevel, summary, assignee, verdict, createdAt } = row;
  const shown = { owner: ownerOf(row), severity: severityOf(row), atRisk: money(row) };
  const line = { id, kind, status, riskLevel, summary, assignee, verdict, createdAt, ...shown };
  return row.ring ? { ...line, ...lineOfRing(row.ring) } : line;
}

function lineOfRing(ring: RingSummary): Partial<CaseLine> {
  const doing = ring.underWay?.state === "undoing" ? "Being opened again." : "Being resolved.";
  return {
    id: ring.id,
    owner: titleOf(ring),
    summary: `${ring.underWay ? doing : describeTies(ring.ties)} ${describeCredit(ring)}`,
    assignee: ring.assignee,
    createdAt: ring.openedAt,
    growth: ring.growth.map(({ size }) => size),
  };
}

const nameOf = ({ owner, growth }: CaseLine): ReactNode =>
  growth ? (
    <span className="flex items-center gap-2.5 font-medium">
      {owner} <GrowthLine sizes={growth} />
    </span>
  ) : (
    <Clipped>{owner}</Clipped>
  );

export const severityOf = ({ severity }: Pick<CaseRow, "severity">): string =>
  `${SEVERITIES[severity]}_severity`;

const whose = ({ verdict, assignee }: CaseLine): ReactNode =>
  verdict ? (
    <Word>{verdict}</Word>
  ) : assignee ? (
    <span title={assignee} className="block max-w-24 truncate">
      {assignee.split("@")[0]}
    </span>
  ) : (
    <Nothing />
  );

export const CASE_COLUMNS: Column<CaseLine>[] = [
  { title: "Account", phone: "lead", cell: nameOf },
  { title: "At risk", numeric: true, cell: ({ atRisk }) => atRisk ?? <Nothing /> },
  { title: "Severity", cell: ({ severity }) => <Word>{severity}</Word> },
  { title: "Abuse", cell: ({ kind }) => label(kind) },
  {
    title: "Level",
    phone: "hidden",
    cell: ({ riskLevel }) => (riskLevel ? <Word>{riskLevel}</Word> : <Nothing />),
  },
  {
    title: "Why",
    phone: "hidden",
    fills: true,
    cell: ({ summary, growth }) => (
      <span
        title={summary}
        className={`text-muted ${growth ? "line-clamp-2 text-xs whitespace-normal" : "block truncate"}`}
      >
        {summary}
      </span>
    ),
  },
  { title: "With", cell: whose },
  { title: "Opened", phone: "hidden", cell: ({ createdAt }) => <Time at={createdAt} as="day" /> },
];

/** For the queue beside an open case. */
export const NARROW_CASE_COLUMNS: Column<CaseLine>[] = [
  {
    title: "Account",
    fills: true,
    cell: (line) => (
      <>
        {line.growth ? nameOf(line) : <span className="block truncate">{line.owner}</span>}
        <span className="block truncate text-xs text-muted">
          {[label(line.kind), line.assignee].filter(Boolean).join(" · ")}
        </span>
      </>
    ),
  },
  ...CASE_COLUMNS.slice(1, 3),
];
