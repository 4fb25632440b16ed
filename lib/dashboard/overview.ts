/** The overview's three questions: what needs me now, what did this save, and is it hurting honest people. */
import { countOpenCases } from "@/db/queries/dashboard/counts";
import { sumOpenCases } from "@/db/queries/dashboard/money";
import { sumTallies, sumTalliesByDay } from "@/db/queries/dashboard/tallies";
import type { OperatorContext } from "@/lib/auth/sessions";
import type { Money } from "@/lib/platform/money";
import { total } from "@/lib/platform/tally";
import { isRisky } from "@/lib/risk/scan-policy";
import {
  DECISIONS,
  SCORED_LEVELS,
  type Decision,
  type RiskLevel,
  type Verdict,
} from "@/lib/risk/vocabulary";
import { getBillingTotals } from "./billing-totals";
import { AGES, getQueue, type Age, type QueueRow } from "./cases";
import { midnightsOf, periodStart } from "./period";
import { suggestChanges, type Suggestion } from "./rules";
import { getSavings, type Savings } from "./savings";

export interface Waiting {
  openCases: { age: Age; n: number }[];
  nextCases: QueueRow[];
  atRisk: Money[];
  /** Subscriptions by the level of their next invoice. */
  subscriptions: { level: RiskLevel; n: number }[];
}

export interface Friction {
  decisions: Record<Decision, number>;
  /** `day` is the date in the operator's zone, such as `2026-12-21`. */
  byDay: ({ day: string } & Record<Decision, number>)[];
  timeZone: string;
  challenges: { passed: number; failed: number };
  unscored: number;
  /** Sign-ups whose free credit was withheld. */
  withheld: number;
  verdicts: Record<Verdict, number>;
  suggestions: Suggestion[];
}

export interface Overview {
  waiting: Waiting;
  savings: Savings;
  friction: Friction;
}

const NEXT_CASES = 5;

async function getWaiting(context: OperatorContext): Promise<Waiting> {
  const { db, now } = context;
  const stretches = (Object.keys(AGES) as Age[]).map((age) => {
    const [from, to] = AGES[age];
    const until = from === 0 ? Number.MAX_SAFE_INTEGER : now() - from;
    return { age, since: Math.max(now() - to, 0), until };
  });
  const counts = await countOpenCases(db.read, stretches);
  const scanned = (await getBillingTotals(context)).atRisk;
  return {
    openCases: stretches.map(({ age }, index) => ({ age, n: counts[index] ?? 0 })),
    nextCases: (await getQueue(context, { size: NEXT_CASES })).rows,
    atRisk: await sumOpenCases(db.read),
    subscriptions: SCORED_LEVELS.toReversed()
      .map((level) => ({ level, n: total(scanned, ({ riskLevel }) => riskLevel === level) }))
      .filter(({ level, n }) => n > 0 || isRisky(level)),
  };
}

const byDecision = (count: (measure: string) => number): Record<Decision, number> =>
  Object.fromEntries(
    DECISIONS.map((decision) => [decision, count(`decision ${decision}`)]),
  ) as Record<Decision, number>;

async function getFriction(context: OperatorContext, days: number): Promise<Friction> {
  const { read } = context.db;
  const midnights = midnightsOf(context, days);
  const since = periodStart(context, days);
  const sums = await sumTallies(read, since);
  const sum = (measure: string): number => sums.get(measure) ?? 0;
  const measures = DECISIONS.map((decision) => `decision ${decision}`);
  const daily = await sumTalliesByDay(
    read,
    measures,
    midnights.map(({ at }) => at),
  );
  return {
    decisions: byDecision(sum),
    byDay: midnights.slice(0, -1).map(({ day, at }) => ({
      day,
      ...byDecision((measure) => total(daily, (row) => row.at === at && row.measure === measure)),
    })),
    timeZone: context.timeZone ?? "UTC",
    challenges: { passed: sum("challenge success"), failed: sum("challenge failed") },
    unscored: sum("unscored"),
    withheld: sum("credit withheld"),
    verdicts: { abuse: sum("resolved abuse"), legitimate: sum("resolved legitimate") },
    suggestions: await suggestChanges(context, sums, since),
  };
}

export async function getOverview(context: OperatorContext, days: number): Promise<Overview> {
  const [waiting, savings, friction] = await Promise.all([
    getWaiting(context),
    getSavings(context, periodStart(context, days)),
    getFriction(context, days),
  ]);
  return { waiting, savings, friction };
}
