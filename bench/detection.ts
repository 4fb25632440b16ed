/** Prints the tables of docs/detection.md. */
import { headline, isSharedByFour, measure, SEEDS, sum, type Fate } from "./fates";
import { report, say } from "./report";

const percent = (part: number, whole: number, digits: number): string =>
  `${((100 * part) / whole).toFixed(digits)}%`;
const row = (...cells: (string | number)[]): void =>
  say(`| ${cells.map((cell) => cell.toLocaleString("en-US")).join(" | ")} |`);

function kindOf(fate: Fate): string {
  const { kind, role } = fate.actor;
  return role === "sharer"
    ? `${kind}, ${isSharedByFour(fate) ? "four or more" : "two or three"}`
    : kind;
}

const [located, blind] = [await measure(SEEDS.report, true), await measure(SEEDS.report, false)];
const ofKind = (fates: Fate[], kind: string): Fate[] =>
  fates.filter((fate) => kindOf(fate) === kind);
const kinds = (honest: boolean): string[] =>
  [
    ...new Set(located.filter(({ actor }) => (actor.role === "honest") === honest).map(kindOf)),
  ].sort();

say(
  `The people are simulated, from seed ${SEEDS.report}. Pairs are with location databases, then without.`,
);
for (const [fates, how] of [
  [located, "with"],
  [blind, "without"],
] as const) {
  const { challenged, reviewed, reusers, sharers } = headline(fates);
  report(`Honest attempts challenged, ${how}`, `${challenged.toFixed(3)}%`, challenged <= 0.2);
  report(`Honest attempts sent to review, ${how}`, `${reviewed.toFixed(2)}%`, reviewed <= 1);
  report(`Reusers flagged by their third account, ${how}`, `${reusers.toFixed(1)}%`, reusers >= 90);
  report(
    `Accounts of four or more flagged within a week, ${how}`,
    `${sharers.toFixed(1)}%`,
    sharers >= 90,
  );
}

row("Honest people", "Attempts", "Reviewed", "Challenged", "People with a case");
for (const kind of kinds(true)) {
  const both = (figure: (fates: Fate[]) => string): string =>
    [located, blind].map((fates) => figure(ofKind(fates, kind))).join(" / ");
  const attempts = sum(ofKind(located, kind), (fate) => fate.attempts);
  row(
    kind,
    attempts,
    both((fates) =>
      percent(
        sum(fates, (fate) => fate.reviewed),
        attempts,
        2,
      ),
    ),
    both((fates) =>
      percent(
        sum(fates, (fate) => fate.challenged),
        attempts,
        2,
      ),
    ),
    both((fates) =>
      percent(
        sum(fates, (fate) => fate.cardCase || fate.reviewed + fate.challenged > 0),
        fates.length,
        0,
      ),
    ),
  );
}
row("Abusers", "Actors", "Flagged in time");
for (const kind of kinds(false))
  row(
    kind,
    ofKind(located, kind).length,
    [located, blind].map((fates) => sum(ofKind(fates, kind), (fate) => fate.caught)).join(" / "),
  );
