/** CSV of a whole list, made a page at a time as the reader takes it. */
import { NO_LOCK } from "@/db/locks";
import { allPages, type Listing, type Position } from "@/db/paging";
import { listNotes } from "@/db/queries/cases/cases";
import type { AttemptRow, ScanFilter, ScanRow } from "@/db/queries/dashboard/lists";
import type { CaseRow } from "@/db/queries/dashboard/queue";
import type { OperatorContext } from "@/lib/auth/sessions";
import { CSV_START, csvLines } from "@/lib/platform/csv/write";
import { inMajorUnits } from "@/lib/platform/money";
import { audit } from "@/lib/review/audit";
import type { Finding } from "@/lib/risk/facts";
import { SEVERITIES, SIGNAL_OF } from "@/lib/risk/vocabulary";
import { getCases, type QueueFilter } from "./cases";
import { getEvaluations, type EvaluationFilter } from "./evaluations";
import { getScans } from "./scans";

type Cell = string | number | null;
type Columns<Row> = Record<string, (row: Row) => Cell>;

const iso = (time: number | null): Cell => (time === null ? null : new Date(time).toISOString());
const told = (findings: Finding[] = []): Cell =>
  findings.map(({ rule, strength, summary }) => `${rule} (${strength}): ${summary}`).join("\n");

/** In the currency's own units, as a spreadsheet's reader expects. */
const MONEY: Columns<{ amount: number | null; currency: string | null }> = {
  amount: ({ amount, currency }) =>
    amount === null || currency === null ? null : inMajorUnits({ amount, currency }),
  currency: ({ currency }) => currency?.toUpperCase() ?? null,
};

/** Those that `replay` knows have its names, so that an export can be replayed. */
const ATTEMPTS: Columns<AttemptRow> = {
  id: (row) => row.id,
  time: (row) => iso(row.createdAt),
  type: (row) => row.type,
  email: (row) => row.email,
  customer: (row) => row.accountCustomer,
  signal: (row) => SIGNAL_OF[row.type],
  score: (row) => row.score,
  risk_level: (row) => row.riskLevel,
  unscored_reason: (row) => row.unscoredReason,
  findings: (row) => told(row.evidence?.findings),
  decision: (row) => row.decision,
  policy_decision: (row) => row.policyDecision ?? row.decision,
  policy_version: (row) => row.policyVersion,
  explanation: (row) => row.explanation,
  outcome: (row) => row.outcome,
  reported_at: (row) => iso(row.reportedAt),
  ip: (row) => row.ip,
  user_agent: (row) => row.userAgent,
  device_id: (row) => row.deviceId,
  evaluation: (row) => row.evaluation,
  case: (row) => row.caseId,
  free_credit: (row) => row.freeCredit,
  external_id: (row) => row.externalId,
};

const SCANS: Columns<ScanRow> = {
  id: (row) => row.id,
  time: (row) => iso(row.createdAt),
  email: (row) => row.accountEmail,
  customer: (row) => row.customer,
  subscription: (row) => row.subscription,
  status: (row) => row.status,
  reason: (row) => row.reason,
  ...MONEY,
  risk_level: (row) => row.riskLevel,
  findings: (row) => told(row.evidence?.findings),
  payment_method: (row) => row.paymentMethod,
  evaluation: (row) => row.evaluation,
  run: (row) => row.runId,
  case: (row) => row.caseId,
};

const CASES: Columns<CaseRow & { notes: string }> = {
  id: (row) => row.id,
  time: (row) => iso(row.createdAt),
  email: (row) => row.accountEmail,
  customer: (row) => row.accountCustomer,
  kind: (row) => row.kind,
  severity: (row) => SEVERITIES[row.severity] ?? null,
  risk_level: (row) => row.riskLevel,
  ...MONEY,
  summary: (row) => row.summary,
  findings: (row) => told(row.findings),
  assignee: (row) => row.assignee,
  status: (row) => row.status,
  verdict: (row) => row.verdict,
  note: (row) => row.note,
  resolved_by: (row) => row.resolvedBy,
  resolved_at: (row) => iso(row.resolvedAt),
  notes: (row) => row.notes,
  ring: (row) => row.ringId,
};

async function download<Row>(
  context: OperatorContext,
  name: string,
  filter: object,
  columns: Columns<Row>,
  fetch: (position: Position) => Promise<Listing<Row>>,
): Promise<Response> {
  const chosen = Object.entries(filter).filter(
    (entry): entry is [string, string] => typeof entry[1] === "string",
  );
  await context.db.write(
    (tx) =>
      audit(context, tx, { action: "exported", subject: name, after: Object.fromEntries(chosen) }),
    NO_LOCK,
  );
  const pages = allPages((position) => fetch({ ...position, before: null }));
  const body = new ReadableStream<Uint8Array>({
    start: (stream) => stream.enqueue(Buffer.from(CSV_START + csvLines([Object.keys(columns)]))),
    async pull(stream) {
      const page = await pages.next();
      if (page.done) return stream.close();
      stream.enqueue(
        Buffer.from(
          csvLines(page.value.map((row) => Object.values(columns).map((cell) => cell(row)))),
        ),
      );
    },
  });
  const file = `${context.demo ? "simulated-" : ""}${name}-${new Date(context.now()).toISOString().slice(0, 10)}.csv`;
  return new Response(body, {
    headers: {
      "Content-Type": "text/csv; charset=utf-8",
      "Content-Disposition": `attachment; filename="${file}"`,
      "Cache-Control": "no-store",
    },
  });
}

export const exportEvaluations = (
  context: OperatorContext,
  filter: EvaluationFilter,
): Promise<Response> =>
  download(context, "evaluations", filter, ATTEMPTS, (position) =>
    getEvaluations(context, { ...filter, ...position }),
  );

export const exportScans = (context: OperatorContext, filter: ScanFilter): Promise<Response> =>
  download(context, "scans", filter, SCANS, (position) =>
    getScans(context, { ...filter, ...position }),
  );

export const exportCases = (context: OperatorContext, filter: QueueFilter): Promise<Response> =>
  download(context, "cases", filter, CASES, async (position) => {
    const listing = await getCases(context, { ...filter, ...position });
    const notes = await listNotes(
      context.db.read,
      listing.rows.map(({ id }) => id),
    );
    const of = (id: string): string =>
      notes.flatMap(({ caseId, text }) => (caseId === id ? text : [])).join("\n");
    return { ...listing, rows: listing.rows.map((row) => ({ ...row, notes: of(row.id) })) };
  });
