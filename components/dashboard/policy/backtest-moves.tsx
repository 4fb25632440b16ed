/** A backtest's changes, counted by kind and by what reviewers found. */
import type { ReactNode } from "react";
import { label, toneOf, Word } from "@/components/dashboard/shared/labels";
import { TextLink } from "@/components/dashboard/shared/links";
import { policyView, type StateOfView } from "@/components/dashboard/shared/views";
import { Badge } from "@/components/ui/badge";
import { Table, type Column } from "@/components/ui/table";
import type { Backtest, ChangeRow } from "@/db/queries/evidence/backtests";
import { total } from "@/lib/platform/tally";
import {
  CREDIT_MOVES,
  DECISIONS,
  SCAN_OUTCOMES,
  VERDICTS,
  type Verdict,
} from "@/lib/risk/vocabulary";

type Move = Pick<ChangeRow, "subject" | "before" | "after">;

const FOR_A_SCAN: Partial<Record<Move["before"], string>> = {
  allow: "Nothing",
  review: "Case only",
};

export function moveOf({ subject, before, after }: Move): ReactNode {
  const word = (outcome: Move["before"]): ReactNode =>
    subject === "scan" ? (
      <Badge tone={toneOf(outcome)}>{FOR_A_SCAN[outcome] ?? label(outcome)}</Badge>
    ) : (
      <Word>{outcome}</Word>
    );
  return (
    <span className="inline-flex items-center gap-1.5">
      {word(before)} {before === after ? "with another sum" : <>to {word(after)}</>}
    </span>
  );
}

/** One kind of change: what it is called, which rows it takes in, and the filter that lists them. */
interface Kind<Cell> {
  id: string;
  name: ReactNode;
  has: (cell: Cell) => boolean;
  filter: Partial<StateOfView<typeof policyView>>;
}

type AttemptKind = Kind<Backtest["tally"][number]>;

const OF_ATTEMPTS: AttemptKind[] = [
  ...DECISIONS.flatMap((from) =>
    DECISIONS.filter((to) => to !== from).map((to): AttemptKind => ({
      id: from + to,
      name: moveOf({ subject: "attempt", before: from, after: to }),
      has: ({ before, after }) => before === from && after === to,
      filter: { subject: "attempt", from, to },
    })),
  ),
  ...CREDIT_MOVES.map((credit): AttemptKind => ({
    id: credit,
    name: label(credit),
    has: (cell) => cell.credit === credit,
    filter: { credit },
  })),
];

const OF_SCANS = SCAN_OUTCOMES.flatMap((from) =>
  SCAN_OUTCOMES.map((to): Kind<NonNullable<Backtest["scanTally"]>[number]> => ({
    id: from + to,
    name: moveOf({ subject: "scan", before: from, after: to }),
    has: ({ before, after, changed }) => changed && before === from && after === to,
    filter: { subject: "scan", from, to },
  })),
);

interface Props<Cell> {
  backtest: string;
  tally: Cell[];
  kinds: Kind<Cell>[];
  words: Record<"label" | "rows" | "empty", string>;
}

function Moves<Cell extends { verdict: Verdict | null; n: number }>({
  backtest,
  tally,
  kinds,
  words,
}: Props<Cell>): ReactNode {
  const count = ({ has }: Kind<Cell>, verdict?: Verdict): number =>
    total(tally, (cell) => has(cell) && (!verdict || cell.verdict === verdict));
  const column = (title: string, verdict?: Verdict): Column<Kind<Cell>> => ({
    title,
    numeric: true,
    cell: (kind) =>
      count(kind, verdict) === 0 ? (
        0
      ) : (
        <TextLink href={policyView.href({ backtest, ...kind.filter, verdict })}>
          {count(kind, verdict).toLocaleString("en-US")}
        </TextLink>
      ),
  });
  const among = (verdict: Verdict): Column<Kind<Cell>> =>
    column(
      `Of ${total(tally, (cell) => cell.verdict === verdict).toLocaleString("en-US")} found ${verdict}`,
      verdict,
    );
  return (
    <Table
      label={words.label}
      rows={kinds.filter((kind) => count(kind) > 0)}
      columns={[
        { title: "Change", phone: "lead", cell: ({ name }) => name },
        column(words.rows),
        ...VERDICTS.map(among),
      ]}
      empty={words.empty}
    />
  );
}

export function BacktestMoves({ id, tally, scanTally }: Backtest): ReactNode {
  const scansChange = scanTally?.some(({ changed }) => changed);
  return (
    <div className="space-y-3">
      <Moves
        backtest={id}
        tally={tally}
        kinds={OF_ATTEMPTS}
        words={{ label: "Decisions that change", rows: "Attempts", empty: "No decision changes." }}
      />
      {scanTally && scansChange && (
        <Moves
          backtest={id}
          tally={scanTally}
          kinds={OF_SCANS}
          words={{ label: "Scans that change", rows: "Scans", empty: "No scan changes." }}
        />
      )}
    </div>
  );
}
