import type { ReactNode } from "react";
import { Differences } from "@/components/dashboard/policy/differences";
import { Chart } from "@/components/dashboard/shared/chart";
import { Count, share } from "@/components/dashboard/shared/figures";
import { label } from "@/components/dashboard/shared/labels";
import { TextLink } from "@/components/dashboard/shared/links";
import { evaluationsView } from "@/components/dashboard/shared/views";
import { ActionButton } from "@/components/ui/action-button";
import { Badge } from "@/components/ui/badge";
import { Nothing, Table, type Column } from "@/components/ui/table";
import type { RuleRecord, RuleReport, Suggestion } from "@/lib/dashboard/rules";
import type { FormAction } from "@/lib/platform/fields";
import { ENOUGH_VERDICTS, isNoisy } from "@/lib/risk/noise";
import type { AttemptType, Period } from "@/lib/risk/vocabulary";
import { nameOfReason, rowsBehind, type FigureName } from "./reasons";

type Props = RuleReport & {
  days: Period;
  /** Absent for a reviewer. */
  backtest?: FormAction;
};

function figureOf(record: RuleRecord, figure: FigureName, days: Period): ReactNode {
  if (record[figure] === 0) return <Nothing />;
  return (
    <TextLink href={rowsBehind(record.id, figure, days)} className="inline-block min-w-6 leading-6">
      <Count n={record[figure]} />
    </TextLink>
  );
}

function Agreed({ id, abuse, legitimate, days }: RuleRecord & { days: Period }): ReactNode {
  const judged = abuse + legitimate;
  if (judged === 0) return <Nothing />;
  return (
    <span className="inline-flex items-center gap-3">
      <span aria-hidden className="h-1.5 w-20 overflow-hidden rounded-full bg-line max-sm:hidden">
        <span
          className={`block h-full ${isNoisy({ abuse, legitimate }) ? "bg-warn-mark" : "bg-edge"}`}
          style={{ width: `${(100 * abuse) / judged}%` }}
        />
      </span>
      <TextLink href={rowsBehind(id, "abuse", days)} className="leading-6 sm:w-11">
        {share(abuse, judged)}
      </TextLink>
    </span>
  );
}

function columnsOf(what: string, days: Period): Column<RuleRecord>[] {
  const figure = (title: string, name: FigureName): Column<RuleRecord> => ({
    title,
    numeric: true,
    cell: (record) => figureOf(record, name, days),
  });
  return [
    {
      title: what,
      phone: "lead",
      cell: (record) => (
        <span className="inline-flex items-center gap-2 font-medium lg:min-w-64">
          {nameOfReason(record.id)} {isNoisy(record) && <Badge tone="warn">Noisy</Badge>}
        </span>
      ),
    },
    figure("Fired on attempts", "attempts"),
    figure("Fired on scans", "scans"),
    figure("Found abuse", "abuse"),
    figure("Found legitimate", "legitimate"),
    {
      title: "Reviewers agreed",
      numeric: true,
      cell: (record) => <Agreed {...record} days={days} />,
    },
  ];
}

function Offer({
  record,
  changes,
  days,
  backtest,
}: Suggestion & Pick<Props, "days" | "backtest">): ReactNode {
  const name = nameOfReason(record.id);
  return (
    <section
      aria-label={`A change to ${name}`}
      className="card grid items-start gap-x-8 gap-y-3 p-4 *:min-w-0 lg:grid-cols-2"
    >
      <div className="space-y-2">
        <h3 className="font-medium wrap-anywhere">{name}</h3>
        <p className="text-muted">
          Reviewers found{" "}
          <TextLink href={rowsBehind(record.id, "legitimate", days)}>
            <Count n={record.legitimate} /> of its cases
          </TextLink>{" "}
          legitimate, and agreed with {share(record.abuse, record.abuse + record.legitimate)}.{" "}
          {backtest
            ? "The backtest shows whom this change would let through, before you save it."
            : "An admin can backtest this change and save it."}
        </p>
        {backtest && (
          <ActionButton action={backtest} hidden={{ reason: record.id }}>
            Backtest this change
          </ActionButton>
        )}
      </div>
      <Differences differences={changes} from="Now" to="Suggested" name={`Changes to ${name}`} />
    </section>
  );
}

function Scores({ type, days, scores }: Props & { type: AttemptType }): ReactNode {
  return (
    <Chart
      title={type === "login" ? "Login scores" : "Sign-up scores"}
      about={`Radar’s signal for ${type === "login" ? "account sharing" : "multi-accounting"}`}
      along="Score"
      bands="x"
      series={[{ title: "Attempts", colour: "plain" }]}
      points={scores[type].map(({ from, to, n }) => {
        const href = evaluationsView.href({ days, type, score: String(from) });
        return { x: `${from}–${to}`, values: [n], href, hrefs: [href] };
      })}
      empty="No attempt of this period has a score."
    />
  );
}

const Part = ({ title, children }: { title: string; children: ReactNode }): ReactNode => (
  <section className="space-y-3">
    <h2 className="font-semibold">{title}</h2>
    {children}
  </section>
);

export function RuleBoard(props: Props): ReactNode {
  const { rules, quiet, levels, suggestions, days, backtest } = props;
  return (
    <>
      {suggestions.length > 0 && (
        <Part title="Suggested changes">
          {suggestions.map((suggestion) => (
            <Offer key={suggestion.record.id} {...suggestion} days={days} backtest={backtest} />
          ))}
        </Part>
      )}
      <Part title="Gatehouse’s rules and your own">
        <Table
          label="Rules"
          columns={columnsOf("Rule", days)}
          rows={rules}
          empty="No rule fired during this period."
        />
        <div className="max-w-4xl space-y-1 text-xs/5 wrap-anywhere text-muted">
          {rules.length > 0 && quiet.length > 0 && (
            <p>These did not fire: {quiet.map(label).join(", ")}.</p>
          )}
          <p>
            A verdict counts for each rule and level that its case rests on, and a weak finding
            carries no case. A rule or level is noisy when it has at least {ENOUGH_VERDICTS}{" "}
            verdicts, and most of them are “legitimate”.
          </p>
        </div>
      </Part>
      <Part title="Radar’s levels">
        <Table
          label="Radar’s levels"
          columns={columnsOf("Level", days)}
          rows={levels}
          empty="Radar rated nothing during this period."
        />
      </Part>
      <div className="grid items-start gap-3 lg:grid-cols-2">
        <Scores {...props} type="registration" />
        <Scores {...props} type="login" />
      </div>
    </>
  );
}
