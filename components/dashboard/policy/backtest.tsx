import type { ReactNode } from "react";
import { label } from "@/components/dashboard/shared/labels";
import { Pager } from "@/components/dashboard/shared/list";
import {
  evaluationsView,
  policyView,
  scansView,
  type StateOfView,
} from "@/components/dashboard/shared/views";
import { AutoRefresh } from "@/components/ui/auto-refresh";
import { Meter } from "@/components/ui/meter";
import { Clipped, Nothing, Table, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { ChangeRow } from "@/db/queries/evidence/backtests";
import type { BacktestDetail } from "@/lib/dashboard/backtests";
import { total } from "@/lib/platform/tally";
import { plural } from "@/lib/risk/phrases";
import type { Difference } from "@/lib/risk/policy-differences";
import { BacktestMoves, moveOf } from "./backtest-moves";
import { CustomMatches } from "./custom-matches";
import { Differences } from "./differences";

const CHANGE_COLUMNS: Column<ChangeRow>[] = [
  {
    title: "Account, and the draft’s reasons",
    phone: "lead",
    fills: true,
    cell: ({ email, explanation }) => (
      <>
        {email ? <Clipped wide>{email}</Clipped> : <Nothing />}
        <span
          title={explanation}
          className="line-clamp-3 text-xs font-normal whitespace-normal text-muted"
        >
          {explanation}
        </span>
      </>
    ),
  },
  { title: "Time", cell: ({ createdAt }) => <Time at={createdAt} /> },
  { title: "Type", cell: ({ type, subject }) => label(type ?? subject) },
  {
    title: "Change",
    cell: (row) => (
      <span className="flex items-center gap-x-2 gap-y-1 sm:flex-col sm:items-start">
        {(row.subject === "scan" || row.before !== row.after) && moveOf(row)}{" "}
        {row.credit && <span>{label(row.credit)}</span>}
      </span>
    ),
  },
  { title: "Verdict", cell: ({ verdict }) => (verdict ? label(verdict) : <Nothing />) },
];

export function BacktestReport({
  backtest,
  changes,
  differences,
  state,
}: BacktestDetail & {
  differences: Difference[];
  state: StateOfView<typeof policyView>;
}): ReactNode {
  const { tally, scanTally, done, endedAt, baseVersion } = backtest;
  const changed = total(tally, ({ before, after }) => before !== after);
  const moving = (move: string): number => total(tally, ({ credit }) => credit === move);
  return (
    <section aria-label="Backtest" className="space-y-3 border-b pb-6">
      <h2 className="font-semibold">Backtest of the draft</h2>
      <p role="status">
        {endedAt === null &&
          `Running: ${done.toLocaleString("en-US")} of ${Math.max(backtest.total, done).toLocaleString("en-US")} attempts and scans. So far, `}
        {changed.toLocaleString("en-US")} of {plural(total(tally), "decision")} would change.{" "}
        {plural(moving("gains"), "sign-up")} would gain the free credit, and{" "}
        {moving("loses").toLocaleString("en-US")} would lose it.{" "}
        {scanTally &&
          `${total(scanTally, (cell) => cell.changed).toLocaleString("en-US")} of ${plural(total(scanTally), "scan")} would change. `}
        <span className="text-muted">
          Each is judged by the history and the lists as they stood then.
        </span>
      </p>
      {endedAt === null && (
        <>
          <Meter
            label="Attempts and scans judged"
            value={done}
            max={Math.max(backtest.total, done)}
          />
          <AutoRefresh everyMs={1000} />
        </>
      )}
      <div className="grid items-start gap-3 *:min-w-0 xl:grid-cols-[3fr_2fr]">
        <BacktestMoves {...backtest} />
        <Differences differences={differences} from={`Version ${baseVersion}`} to="Draft" />
      </div>
      <CustomMatches matches={backtest.matches} />
      {changes.rows.length > 0 && (
        <Table
          label="Attempts and scans that change"
          columns={CHANGE_COLUMNS}
          rows={changes.rows}
          href={({ id, subject }) =>
            (subject === "scan" ? scansView : evaluationsView).href({ open: id })
          }
          empty={null}
        />
      )}
      <Pager view={policyView} state={state} listing={changes} />
    </section>
  );
}
