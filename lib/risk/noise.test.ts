import { expect, test } from "vitest";
import { RULE_NAMES } from "./catalog";
import { isNoisy, milderPolicy } from "./noise";
import { checkPolicy, DEFAULT_POLICY } from "./policy";
import { LEVEL_REASONS } from "./reasons";

const own = {
  name: "Mine",
  enabled: true,
  runsAt: "both",
  effect: "block",
  withholds: true,
  expression: "true",
};
const STRICT = {
  ...DEFAULT_POLICY,
  account_sharing: {
    ...DEFAULT_POLICY.account_sharing,
    decisions: { low: "block", normal: "block", elevated: "block", highest: "block" },
  },
  non_payment_abuse: {
    mode: "enforce",
    elevated: { restriction: "paused", factor: 1 },
    highest: { restriction: "paused", factor: 1 },
  },
  customRules: { r_1: own },
};

function stepsFrom(policy, reason) {
  const milder = milderPolicy(reason, policy);
  return milder ? [milder, ...stepsFrom(milder, reason)] : [];
}

test("noise takes ten verdicts, and more than half of them against the rule", () => {
  const verdicts = [
    [0, 9],
    [5, 5],
    [4, 6],
  ];
  expect(verdicts.map(([abuse, legitimate]) => isNoisy({ abuse, legitimate }))).toEqual([
    false,
    false,
    true,
  ]);
});

test("every step of every rule and level is a policy that can be saved", () => {
  const reasons = [...RULE_NAMES, ...LEVEL_REASONS.map(({ id }) => id), "custom:Mine"];
  const steps = reasons.flatMap((reason) => stepsFrom(STRICT, reason));
  expect(steps.length).toBeGreaterThan(30);
  expect(steps.flatMap((policy) => checkPolicy(policy).errors ?? [])).toEqual([]);
});

test("an admin's rule ends as a weak finding that withholds nothing, and never as one that allows", () => {
  expect(
    stepsFrom(STRICT, "custom:Mine").map(({ customRules: { r_1 } }) => [r_1.effect, r_1.withholds]),
  ).toEqual([
    ["challenge", true],
    ["review", true],
    ["weak", false],
  ]);
  expect(milderPolicy("custom:Gone", STRICT)).toBeNull();
});
