/** Prints the tables of docs/detection.md. With `--seed=N` it prints only the goals, for that seed. */
import { parseArgs } from "node:util";
import {
  byKind,
  FIGURES,
  isHonest,
  isSharedByFour,
  isStarved,
  isTracedFarm,
  reusesSomething,
  sum,
} from "./detection-figures";
import { measure, SEEDS, type Fate } from "./fates";
import { populate } from "./population";
import { report, say } from "./report";

const row = (...cells: (string | number)[]): void =>
  say(`| ${cells.map((cell) => cell.toLocaleString("en-US")).join(" | ")} |`);

const { withheld, withheldInTheEnd, challenged, withCase, caught } = FIGURES;
const shown = (figure: number, digits = 1): string => `${figure.toFixed(digits)}%`;

/** Reports the kinds that miss a goal, by name. */
function reportKinds(
  measured: string,
  fates: Fate[],
  figure: (fates: Fate[]) => number,
  meets: (n: number) => boolean,
): void {
  const missed = byKind(fates).filter(([, some]) => !meets(figure(some)));
  const names = missed.map(([kind, some]) => `${kind} (${shown(figure(some))})`);
  report(measured, names.join("; ") || "none", missed.length === 0);
}

function reportGoals(fates: Fate[]): void {
  const [honest, farms, shared] = [
    fates.filter(isHonest),
    fates.filter(isTracedFarm),
    fates.filter(isSharedByFour),
  ];
  const ofFarms = (meets: (farm: Fate) => boolean): [string, boolean] => [
    `${sum(farms, meets)} of ${farms.length}`,
    farms.every(meets),
  ];
  report(
    "Farms with a trace of which at most 5%, or five accounts, get the credit",
    ...ofFarms(isStarved),
  );
  report(
    "Farms with a trace that are at most three rows in the queue",
    ...ofFarms(({ rows }) => rows.size <= 3),
  );
  report("Honest sign-ups withheld", shown(withheld(honest), 2), withheld(honest) <= 0.5);
  say(
    `        Honest accounts without their credit in the end: ${shown(withheldInTheEnd(honest), 2)}`,
  );
  reportKinds(
    "Crowds with over 2% withheld",
    honest.filter(({ actor }) => actor.crowd),
    withheld,
    (n) => n <= 2,
  );
  report("Honest attempts challenged", shown(challenged(honest), 3), challenged(honest) <= 0.1);
  report("Honest people with a case", shown(withCase(honest), 2), withCase(honest) <= 1);
  reportKinds("Kinds of honest people with over 5% cases", honest, withCase, (n) => n <= 5);
  report(
    "Accounts of four or more flagged within a week",
    shown(caught(shared)),
    caught(shared) >= 99,
  );
  reportKinds("Kinds of shared account with under 95% flagged", shared, caught, (n) => n >= 95);
  const reusers = caught(fates.filter(reusesSomething));
  report("Reusers flagged or withheld by their third account", shown(reusers), reusers >= 95);
}

const given = parseArgs({ options: { seed: { type: "string" } }, strict: false }).values.seed;
const seed = Number(given ?? SEEDS.report);
if (!Number.isInteger(seed)) throw new Error("--seed must be a whole number.");
const population = populate(seed);
const fates = await measure(population, false);
say(`The people are simulated, from seed ${seed}.`);
reportGoals(fates);
if (given !== undefined) process.exit();

const located = await measure(population, true);
const locatedHonest = located.filter(isHonest);
say(
  `With city and anonymiser databases: honest attempts challenged ${shown(challenged(locatedHonest), 3)}, ` +
    `honest people with a case ${shown(withCase(locatedHonest), 2)}, shared accounts flagged ${shown(caught(located.filter(isSharedByFour)))}`,
);

const locatedKinds = new Map(byKind(locatedHonest));
row(
  "Honest people",
  "People",
  "Withheld at sign-up",
  "Withheld in the end",
  "With a case",
  "The same, with city data",
);
for (const [kind, some] of byKind(fates.filter(isHonest)))
  row(
    kind,
    some.length,
    ...[
      withheld(some),
      withheldInTheEnd(some),
      withCase(some),
      withCase(locatedKinds.get(kind) ?? []),
    ].map((n) => shown(n)),
  );

row("Farms", "Accounts", "Got the credit", "Kept it", "Rows in the queue");
for (const [kind, farms] of byKind(fates.filter(({ actor }) => actor.farm))) {
  const each = (of: (farm: Fate) => number): string =>
    farms.map((farm) => of(farm).toLocaleString("en-US")).join(" / ");
  row(
    kind,
    each(({ accounts }) => accounts.size),
    each(({ granted }) => granted),
    each((farm) => farm.accounts.size - farm.withheld),
    each(({ rows }) => rows.size),
  );
}

row("Other abusers", "Actors", "Stopped in time");
for (const [kind, some] of byKind(fates.filter((fate) => !isHonest(fate) && !fate.actor.farm)))
  row(
    kind,
    some.length,
    sum(some, (fate) => fate.caught),
  );
