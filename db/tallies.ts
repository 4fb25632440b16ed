import { gte, sql } from "drizzle-orm";
import { dayOf } from "@/lib/time";
import type { Attempt } from "./attempts";
import type { Case } from "./cases";
import type { Reader, Tx } from "./connection";
import { placeholdersFor, prepared } from "./prepared";
import { tallies } from "./schema";

export type DayTally = typeof tallies.$inferSelect;

/** The width of a histogram's step. The bands' edges are multiples of it. */
export const SCORE_STEP = 5;

const bump = prepared((tx: Tx) =>
  tx
    .insert(tallies)
    .values(placeholdersFor(tallies))
    .onConflictDoUpdate({
      target: [tallies.day, tallies.measure],
      set: { n: sql`${tallies.n} + excluded.n` },
    })
    .prepare(),
);

function measuresOf({ type, decision, score, riskLevel, outcome }: Attempt): string[] {
  return [
    decision && `decision ${decision}`,
    decision && !riskLevel && "unscored",
    decision === "challenge" && outcome && `challenge ${outcome}`,
    score !== null && `score ${type} ${Math.floor(Math.min(score, 99) / SCORE_STEP) * SCORE_STEP}`,
  ].filter((measure) => typeof measure === "string");
}

/** Moves the counts with a new or changed attempt, and hands it back. */
export async function tallyAttempt(
  tx: Tx,
  before: Attempt | null,
  after: Attempt,
): Promise<Attempt> {
  const [was, is] = [before ? measuresOf(before) : [], measuresOf(after)];
  for (const measure of new Set([...was, ...is])) {
    const n = Number(is.includes(measure)) - Number(was.includes(measure));
    if (n !== 0) await bump(tx).execute({ day: dayOf(after.createdAt), measure, n });
  }
  return after;
}

/** Counts a verdict for each rule and level that its case rests on, or takes it back. */
export async function tallyVerdict(
  tx: Tx,
  { verdict, resolvedAt, findings, riskLevel }: Case,
  n: 1 | -1,
): Promise<void> {
  const rules = findings.flatMap(({ rule, strength }) => (strength === "weak" ? [] : rule));
  for (const reason of riskLevel ? [...rules, riskLevel] : rules)
    await bump(tx).execute({
      day: dayOf(resolvedAt ?? 0),
      measure: `verdict ${reason} ${verdict}`,
      n,
    });
}

export function listTallies(db: Reader, since: number): Promise<DayTally[]> {
  return db
    .select()
    .from(tallies)
    .where(gte(tallies.day, dayOf(since)));
}
