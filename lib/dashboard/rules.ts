/** How each rule and each of Radar's levels has done: how often it fired, and what reviewers found. */
import { isDeepStrictEqual } from "node:util";
import { SCORE_STEP } from "@/db/queries/attempts/measures";
import { sumTallies } from "@/db/queries/dashboard/tallies";
import { getPolicy, listPolicies } from "@/db/queries/evidence/policies";
import type { OperatorContext } from "@/lib/auth/sessions";
import { QUARTER } from "@/lib/platform/time";
import { comparePolicies } from "@/lib/review/policy";
import { RULE_NAMES } from "@/lib/risk/catalog";
import { customNameIn, findingNameOf } from "@/lib/risk/custom/names";
import { isNoisy, milderPolicy, settingsOf } from "@/lib/risk/noise";
import type { Difference } from "@/lib/risk/policy-differences";
import { LEVEL_REASONS } from "@/lib/risk/reasons";
import type { AttemptType, Verdict } from "@/lib/risk/vocabulary";
import { periodStart } from "./period";

type Sums = Map<string, number>;

/** The id is a finding's rule, or a level as lib/risk/reasons.ts names it. */
export type RuleRecord = { id: string } & Record<"attempts" | "scans" | Verdict, number>;

export interface Suggestion {
  record: RuleRecord;
  changes: Difference[];
}

export interface RuleReport {
  /** Those that have fired or been judged, the busiest first. */
  rules: RuleRecord[];
  /** The names of the other rules. */
  quiet: string[];
  levels: RuleRecord[];
  suggestions: Suggestion[];
  scores: Record<AttemptType, { from: number; to: number; n: number }[]>;
}

const VERSIONS_COMPARED = 50;

function recordOf(id: string, sums: Sums): RuleRecord {
  const sum = (measure: string): number => sums.get(measure) ?? 0;
  return {
    id,
    attempts: sum(`fired ${id} attempts`),
    scans: sum(`fired ${id} scans`),
    abuse: sum(`verdict ${id} abuse`),
    legitimate: sum(`verdict ${id} legitimate`),
  };
}

/** An admin's own rules that have counts, whether or not the policy still has them. */
function customRulesIn(sums: Sums): string[] {
  const named = [...sums].flatMap(([measure, n]) =>
    n === 0 ? [] : (/^(?:fired|verdict) (.+) \w+$/s.exec(measure)?.[1] ?? []),
  );
  return [...new Set(named)].filter((rule) => customNameIn(rule) !== null).sort();
}

/** A change for each noisy rule or level. `sums` are the tallies of the period. */
export async function suggestChanges(
  { db }: OperatorContext,
  sums: Sums,
  since: number,
): Promise<Suggestion[]> {
  const ids = [...RULE_NAMES, ...customRulesIn(sums), ...LEVEL_REASONS.map(({ id }) => id)];
  const noisy = ids.map((id) => recordOf(id, sums)).filter(isNoisy);
  if (noisy.length === 0) return [];
  const versions = await listPolicies(db.read, Number.MAX_SAFE_INTEGER, VERSIONS_COMPARED);
  const suggestions: Suggestion[] = [];
  for (const record of noisy.sort((a, b) => b.legitimate - a.legitimate)) {
    const policy = versions[0]?.policy;
    const draft = policy && milderPolicy(record.id, policy);
    if (!draft) continue;
    // Verdicts from before its last change are about settings that are gone.
    const other = versions.findIndex(
      (old) => !isDeepStrictEqual(settingsOf(record.id, old.policy), settingsOf(record.id, policy)),
    );
    const changedAt = versions[other - 1]?.createdAt ?? 0;
    const sinceThen = changedAt > since ? await sumTallies(db.read, changedAt + QUARTER) : sums;
    if (isNoisy(recordOf(record.id, sinceThen)))
      suggestions.push({ record, changes: comparePolicies(policy, draft) });
  }
  return suggestions;
}

const fired = ({ attempts, scans }: RuleRecord): number => attempts + scans;
const isActive = (record: RuleRecord): boolean =>
  fired(record) + record.abuse + record.legitimate > 0;

export async function getRuleReport(context: OperatorContext, days: number): Promise<RuleReport> {
  const since = periodStart(context, days);
  const sums = await sumTallies(context.db.read, since);
  const { customRules } = (await getPolicy(context.db.read)).policy;
  const own = Object.values(customRules).map(({ name }) => findingNameOf(name));
  const rules = [...new Set([...RULE_NAMES, ...own, ...customRulesIn(sums)])].map((id) =>
    recordOf(id, sums),
  );
  const histogram = (type: AttemptType): RuleReport["scores"][AttemptType] =>
    Array.from({ length: 100 / SCORE_STEP }, (_, step) => step * SCORE_STEP).map((from) => ({
      from,
      to: from + SCORE_STEP,
      n: sums.get(`score ${type} ${from}`) ?? 0,
    }));
  return {
    rules: rules.filter(isActive).sort((a, b) => fired(b) - fired(a)),
    quiet: rules.filter((record) => !isActive(record)).map(({ id }) => id),
    levels: LEVEL_REASONS.map(({ id }) => recordOf(id, sums)).filter(isActive),
    suggestions: await suggestChanges(context, sums, since),
    scores: { registration: histogram("registration"), login: histogram("login") },
  };
}
