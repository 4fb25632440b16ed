/** Runs the rules. Forms, the API, scans, replay and backtest all come through here. */
import { RULE_NAMES, ruleOf, type RuleName } from "./catalog";
import type { Check, Evidence, Facts, Finding, Found } from "./facts";
import { significant, weight } from "./findings";
import type { RulePolicies } from "./policy";
import type { Sign } from "./rule";
import { isOneOf, STRENGTHS, type RingTieKind } from "./vocabulary";

/** A finding names this many of the accounts and attempts that it rests on. */
const NAMED_AT_MOST = 10;

/** One farm shows in all of these at once. */
const GROUP_TIES: RingTieKind[] = ["domain", "series", "browser"];

const IN_ORDER = RULE_NAMES.toSorted(
  (a, b) => Number(ruleOf(a).addsUp ?? 0) - Number(ruleOf(b).addsUp ?? 0),
);

/** Beside a finding that counts by itself, weak ones have nothing to add. */
function signsAmong(findings: Finding[], { cleared }: Facts): Sign[] {
  if (significant(findings).length > 0) return [];
  return findings.flatMap(({ rule, basis }) => {
    const sign = isOneOf(RULE_NAMES, rule) && ruleOf(rule).sign;
    return sign && !basis.every((key) => cleared.has(key)) ? { sign, basis } : [];
  });
}

/** Null if the rule is off, or is not for this occasion. */
function check(
  name: RuleName,
  facts: Facts,
  policies: RulePolicies,
  findings: Finding[],
): Check | null {
  const rule = ruleOf(name);
  const { enabled, limits } = policies[name];
  if (!enabled || !rule.occasions.includes(facts.occasion)) return null;
  if (rule.needs && facts.missing.includes(rule.needs)) return { unknown: "no_database" };
  return rule.check(facts, limits, rule.addsUp ? signsAmong(findings, facts) : []);
}

function findingOf(
  rule: RuleName,
  found: Found,
  { strength: full, withholds }: RulePolicies[RuleName],
  cleared: Facts["cleared"],
): Finding {
  const { summary, basis, degree, accounts = [], attempts = [] } = found;
  // A finding with no basis has nothing that a verdict could have cleared.
  const isCleared = basis.length > 0 && basis.every((key) => cleared.has(key));
  const counts = !isCleared && degree !== "faint";
  const steps = !counts || degree === "credit_only" ? Infinity : degree === "lesser" ? 1 : 0;
  const isFarm = found.tie !== undefined && GROUP_TIES.includes(found.tie.kind);
  return {
    rule,
    strength: STRENGTHS[weight({ strength: full }) - steps] ?? "weak",
    summary: isCleared ? `${summary}, which a reviewer has found legitimate` : summary,
    accounts: accounts.slice(0, NAMED_AT_MOST),
    attempts: attempts.slice(0, NAMED_AT_MOST),
    basis,
    ...(isFarm && { farm: true }),
    ...(counts && withholds && { withholds }),
  };
}

const withoutOwners = (accounts: string[], { mailboxOwners }: Facts): string[] =>
  mailboxOwners?.length ? accounts.filter((id) => !mailboxOwners.includes(id)) : accounts;

/** A rule that throws is unknown, never clean, and the others still run. */
export function runRules(
  facts: Facts,
  policies: RulePolicies,
  onError?: (rule: RuleName, error: unknown) => void,
): Evidence {
  const evidence: Evidence = { findings: [], unknown: {} };
  for (const rule of IN_ORDER) {
    try {
      const result = check(rule, facts, policies, evidence.findings);
      if (result === null || result === "clean") continue;
      if ("unknown" in result) evidence.unknown[rule] = result.unknown;
      else {
        const finding = findingOf(rule, result, policies[rule], facts.cleared);
        const { tie } = result;
        const accounts = withoutOwners(result.accounts ?? [], facts);
        evidence.findings.push(finding);
        if (tie && finding.strength !== "weak")
          (evidence.joins ??= []).push({ tie, accounts, finding });
      }
    } catch (error) {
      evidence.unknown[rule] = "error";
      onError?.(rule, error);
    }
  }
  // An office, a campus and a mobile carrier all share a network.
  const aboutTheNetwork = ({ rule }: Finding): boolean =>
    rule === "network_burst" || rule === "anonymous_network";
  const burst = evidence.findings.find(({ rule }) => rule === "network_burst");
  if (burst && evidence.findings.every(aboutTheNetwork)) burst.strength = "weak";
  evidence.findings.sort((a, b) => weight(b) - weight(a));
  return evidence;
}
