import type { ReactNode } from "react";
import { Breakdown, scanParts } from "@/components/dashboard/shared/breakdown";
import { label, Word } from "@/components/dashboard/shared/labels";
import { TextLink } from "@/components/dashboard/shared/links";
import { StripeCalls } from "@/components/dashboard/shared/stripe-calls";
import { runsView, scansView } from "@/components/dashboard/shared/views";
import { AutoRefresh } from "@/components/ui/auto-refresh";
import { Meter } from "@/components/ui/meter";
import { Notice } from "@/components/ui/notice";
import { Facts, mono, Section } from "@/components/ui/section";
import { Sheet } from "@/components/ui/sheet";
import { Clipped, Nothing, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { Run } from "@/db/queries/scans/runs";
import type { RunDetail, RunStatus } from "@/lib/dashboard/scans";
import { SCAN_STATUSES } from "@/lib/risk/vocabulary";

const ENDINGS = {
  finished: "finished",
  limit_reached: "reached the daily limit of evaluations",
  stopped: "was stopped",
  failed: "failed",
};

const counts = (run: Run): string =>
  SCAN_STATUSES.map((status) => `${run[status].toLocaleString("en-US")} ${status}`).join(", ");

const duration = ({ createdAt, endedAt }: Run): string | null =>
  endedAt ? `${((endedAt - createdAt) / 1000).toFixed(1)} s` : null;

export const RUN_COLUMNS: Column<Run>[] = [
  { title: "Started", phone: "lead", cell: ({ createdAt }) => <Time at={createdAt} /> },
  { title: "By", cell: ({ trigger }) => label(trigger) },
  { title: "State", cell: ({ state }) => <Word>{state}</Word> },
  ...SCAN_STATUSES.map((status): Column<Run> => ({
    title: label(status),
    numeric: true,
    cell: (run) => run[status].toLocaleString("en-US"),
  })),
  { title: "Took", numeric: true, cell: (run) => duration(run) ?? <Nothing /> },
  {
    title: "Reason",
    cell: ({ error }) => (error ? <Clipped wide>{error}</Clipped> : <Nothing />),
  },
];

function NextRun({ schedule }: Pick<RunStatus, "schedule">): ReactNode {
  if (schedule.state === "due") {
    return (
      <>
        The next run is due <Time at={schedule.at} />.
      </>
    );
  }
  return schedule.state === "off"
    ? "Scheduled runs are off."
    : "Scheduled runs begin once you have started one by hand.";
}

/** One line on the newest run. While that is running, the page keeps itself up to date. */
export function RunLine({ newest, attended, expected, schedule }: RunStatus): ReactNode {
  if (newest?.state === "running") {
    const done = SCAN_STATUSES.reduce((sum, status) => sum + newest[status], 0);
    return (
      <Notice kind="info">
        <AutoRefresh everyMs={1000} />
        <p className="pb-2">
          {attended
            ? `A run is in progress: ${counts(newest)} so far.`
            : "A run is waiting for a worker to take it up."}
        </p>
        <Meter label="Progress of the run" value={done} max={Math.max(done, expected)} />
      </Notice>
    );
  }
  return (
    <Notice
      kind={
        newest?.error || newest?.failed || newest?.state === "limit_reached" ? "warning" : "info"
      }
    >
      {newest ? (
        <>
          <TextLink href={runsView.href({ open: newest.id })}>The last run</TextLink>{" "}
          {ENDINGS[newest.state]}: {counts(newest)}. {newest.error}{" "}
          {(newest.state === "limit_reached" || newest.state === "stopped") &&
            "The next run goes on from there."}
        </>
      ) : (
        "There has been no run yet."
      )}{" "}
      <NextRun schedule={schedule} />
    </Notice>
  );
}

export function RunSheet({
  run,
  levels,
  calls,
  closeHref,
}: RunDetail & { closeHref: string }): ReactNode {
  return (
    <Sheet
      title="Run"
      closeHref={closeHref}
      subtitle={
        <>
          <Word>{run.state}</Word> <Time at={run.createdAt} />
        </>
      }
    >
      {run.error && <Notice kind="warning">{run.error}</Notice>}
      <Facts
        facts={{
          "Started by": label(run.trigger),
          Took: duration(run),
          Scans: <TextLink href={scansView.href({ run: run.id })}>{counts(run)}</TextLink>,
          Run: mono(run.id),
        }}
      />
      <Section title="Levels">
        <Breakdown parts={scanParts(levels, run.id)} />
      </Section>
      <StripeCalls calls={calls} />
    </Sheet>
  );
}
