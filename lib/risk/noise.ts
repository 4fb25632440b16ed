/** When verdicts show a rule or a level to be noisy, and the change of policy that would quieten it. */
import { RULE_NAMES } from "./catalog";
import { customNameIn } from "./custom/names";
import type { CustomRule } from "./custom/shape";
import { HARSHNESS, SCAN_RESTRICTIONS, strictness, type Policy } from "./policy";
import { levelIn } from "./reasons";
import { isRisky, type RiskyLevel } from "./scan-policy";
import { levelsUpTo } from "./suspicion";
import { DECISIONS, isOneOf, type Verdict } from "./vocabulary";

/** Fewer verdicts than this prove little. */
export const ENOUGH_VERDICTS = 10;

export const isNoisy = ({ abuse, legitimate }: Record<Verdict, number>): boolean =>
  abuse + legitimate >= ENOUGH_VERDICTS && legitimate > abuse;

/** A rule ends as `weak`, where it is still shown. As `allow` it would overrule everything else. */
const MILDER_EFFECT: Partial<Record<CustomRule["effect"], CustomRule["effect"]>> = {
  block: "challenge",
  challenge: "review",
  review: "weak",
  strong: "moderate",
  moderate: "weak",
};

function customRuleOf(reason: string, { customRules }: Policy): CustomRule | undefined {
  return Object.values(customRules).find(({ name }) => name === customNameIn(reason));
}

function softenScans(draft: Policy, level: RiskyLevel): boolean {
  const scans = draft.non_payment_abuse;
  const step = HARSHNESS[scans[level].restriction] - 1;
  const milder = SCAN_RESTRICTIONS.find((kind) => HARSHNESS[kind] === step);
  if (!milder) return false;
  for (const each of levelsUpTo(level).filter(isRisky))
    if (HARSHNESS[scans[each].restriction] > step) scans[each].restriction = milder;
  return true;
}

/** Changes the draft, and says whether there was a milder step. No level may be stricter than one above it. */
function soften(draft: Policy, reason: string): boolean {
  const radar = levelIn(reason);
  if (radar?.signal === "non_payment_abuse")
    return isRisky(radar.level) && softenScans(draft, radar.level);
  if (radar) {
    const { decisions } = draft[radar.signal];
    const milder = DECISIONS[strictness(decisions[radar.level]) - 1];
    if (!milder) return false;
    for (const level of levelsUpTo(radar.level))
      if (strictness(decisions[level]) > strictness(milder)) decisions[level] = milder;
    return true;
  }
  if (isOneOf(RULE_NAMES, reason)) {
    const rule = draft.rules[reason];
    if (!rule.enabled || rule.strength === "weak") return false;
    rule.strength = rule.strength === "strong" ? "moderate" : "weak";
    if (rule.strength === "weak" && rule.withholds) rule.withholds = false;
    return true;
  }
  const own = customRuleOf(reason, draft);
  const milder = own?.enabled && MILDER_EFFECT[own.effect];
  if (!milder) return false;
  own.effect = milder;
  if (milder === "weak") own.withholds = false;
  return true;
}

/** The policy with this rule or level one step milder, or null if there is no such step. */
export function milderPolicy(reason: string, policy: Policy): Policy | null {
  const draft = structuredClone(policy);
  return soften(draft, reason) ? draft : null;
}

/** All that the policy says about a rule or a level, for telling whether two versions differ in it. */
export function settingsOf(reason: string, policy: Policy): unknown {
  const radar = levelIn(reason);
  if (radar?.signal === "non_payment_abuse")
    return isRisky(radar.level) && policy.non_payment_abuse[radar.level];
  if (radar) return [policy[radar.signal].decisions[radar.level], policy[radar.signal].thresholds];
  return isOneOf(RULE_NAMES, reason) ? policy.rules[reason] : customRuleOf(reason, policy);
}
