/** The settings that turn signals and findings into decisions: their shape, defaults and checks. */
import { z } from "zod";
import { RULE_NAMES, ruleOf, type Limits, type RuleName } from "./catalog";
import { PARTS } from "./custom/names";
import { CustomRules } from "./custom/shape";
import { COUNT_AT_MOST, type Limit } from "./rule";
import {
  DECISIONS,
  POLICY_MODES,
  RESTRICTION_KINDS,
  SCORED_LEVELS,
  STRENGTHS,
  type Decision,
  type Strength,
} from "./vocabulary";

export const SCAN_RESTRICTIONS = ["none", ...RESTRICTION_KINDS] as const;
export type ScanRestriction = (typeof SCAN_RESTRICTIONS)[number];

export const WITHHOLDING_LEVELS = ["elevated", "highest", "never"] as const;

/** How hard each restriction is on the customer. */
export const HARSHNESS: Record<ScanRestriction, number> = {
  none: 0,
  limited: 1,
  prepayment_required: 2,
  paused: 3,
};

export const strictness = (decision: Decision): number => DECISIONS.indexOf(decision);

export const strictest = (...decisions: Decision[]): Decision =>
  decisions.reduce((a, b) => (strictness(b) > strictness(a) ? b : a), "allow");

const choice = <const Word extends string>(words: readonly Word[]): z.ZodType<Word> =>
  z.enum(words, `Choose one of ${words.join(", ")}.`);

function between(min: number, max: number, kind: "whole number" | "number"): z.ZodType<number> {
  const message = `Enter a ${kind} from ${min} to ${max.toLocaleString("en-US")}.`;
  const fits = (value: number): boolean =>
    value >= min && value <= max && (kind === "number" || Number.isInteger(value));
  return z.number(message).refine(fits, { error: message, abort: true });
}

const complain = (context: z.RefinementCtx, field: string, message: string): void =>
  context.addIssue({ code: "custom", path: [field], message });

const onOrOff = z.boolean("Choose on or off.");
const decision = choice(DECISIONS);
const mode = choice(POLICY_MODES);
const threshold = between(0, 100, "number").nullable();

const AttemptSignal = z.strictObject({
  mode,
  decisions: z
    .strictObject({ low: decision, normal: decision, elevated: decision, highest: decision })
    .superRefine((decisions, context) => {
      SCORED_LEVELS.forEach((level, index) => {
        const below = SCORED_LEVELS[index - 1];
        if (below && strictness(decisions[level]) < strictness(decisions[below]))
          complain(context, level, `This can’t be milder than the decision for ${below}.`);
      });
    }),
  /** Where these two levels begin, in place of Radar's own. Both are set, or neither. */
  thresholds: z
    .strictObject({ elevated: threshold, highest: threshold })
    .superRefine(({ elevated, highest }, context) => {
      if ((elevated === null) !== (highest === null))
        complain(
          context,
          elevated === null ? "elevated" : "highest",
          "Set both thresholds, or neither.",
        );
      else if (elevated !== null && highest !== null && highest < elevated)
        complain(context, "highest", "This can’t be below the threshold for elevated.");
    }),
});

const ScanLevel = z.strictObject({
  restriction: choice(SCAN_RESTRICTIONS),
  /** Times the scanned amount: the cap, or the sum to prepay. */
  factor: between(0.1, 100, "number"),
});

export type RulePolicies = {
  [Name in RuleName]: {
    enabled: boolean;
    strength: Strength;
    /** Absent for a rule that has nothing to do with the free credit. */
    withholds?: boolean;
    limits: Limits<Name>;
  };
};

const eachRule = <T>(make: (name: RuleName) => T): Record<string, T> =>
  Object.fromEntries(RULE_NAMES.map((name) => [name, make(name)]));

const eachLimit = <T>(name: RuleName, make: (limit: Limit) => T): Record<string, T> =>
  Object.fromEntries(Object.entries(ruleOf(name).limits).map(([key, limit]) => [key, make(limit)]));

const Rules = z
  .strictObject(
    eachRule((name) =>
      z.strictObject({
        enabled: onOrOff,
        strength: choice(STRENGTHS),
        ...(ruleOf(name).withholds !== undefined && { withholds: onOrOff }),
        limits: z.strictObject(
          eachLimit(name, ({ min, max }) => between(min, max, "whole number")),
        ),
      }),
    ),
  )
  .transform((rules) => rules as RulePolicies);

const PolicyShape = z.strictObject({
  multi_accounting: AttemptSignal,
  account_sharing: AttemptSignal,
  non_payment_abuse: z
    .strictObject({ mode, elevated: ScanLevel, highest: ScanLevel })
    .refine(
      ({ elevated, highest }) => HARSHNESS[highest.restriction] >= HARSHNESS[elevated.restriction],
      {
        path: ["highest", "restriction"],
        error: "This can’t be milder than the restriction for elevated.",
      },
    ),
  /** Two moderate findings count as a strong one. */
  findings: z
    .strictObject({ moderate: decision, strong: decision })
    .refine(({ moderate, strong }) => strictness(strong) >= strictness(moderate), {
      path: ["strong"],
      error: "This can’t be milder than the decision for a moderate finding.",
    }),
  freeCredit: z.strictObject({
    /** The least of Radar's levels at which a sign-up's credit is withheld. */
    radarLevel: choice(WITHHOLDING_LEVELS),
    /** How many tied accounts make a ring. */
    ringSize: between(2, COUNT_AT_MOST, "whole number"),
    /** How long an erased account's hashes are kept. With 0 none are. */
    erasedDays: between(0, 3650, "whole number"),
    /** Whether a sign-up at our form gets it only once its address is proved. */
    needsConfirmation: onOrOff,
  }),
  rules: Rules,
  customRules: CustomRules,
  /** How many devices an account of our own form may be logged in on. */
  deviceCap: between(1, 40, "whole number").nullable(),
});

export type Policy = z.infer<typeof PolicyShape>;

/** What is wrong, by the field's path, such as `rules.same_device.limits.days`. */
export type PolicyErrors = Record<string, string>;

export function checkPolicy(given: unknown): { policy: Policy } | { errors: PolicyErrors } {
  const parsed = PolicyShape.safeParse(given);
  if (parsed.success) return { policy: parsed.data };
  return {
    errors: Object.fromEntries(
      parsed.error.issues.map(({ path, message }) => [path.join("."), message]),
    ),
  };
}

const attemptDefaults = (highest: Decision): Policy["account_sharing"] => ({
  mode: "enforce",
  decisions: { low: "allow", normal: "allow", elevated: "challenge", highest },
  thresholds: { elevated: null, highest: null },
});

export const DEFAULT_POLICY: Policy = PolicyShape.parse({
  multi_accounting: attemptDefaults("block"),
  account_sharing: attemptDefaults("challenge"),
  non_payment_abuse: {
    mode: "enforce",
    elevated: { restriction: "limited", factor: 1.5 },
    highest: { restriction: "prepayment_required", factor: 2 },
  },
  findings: { moderate: "review", strong: "challenge" },
  freeCredit: { radarLevel: "elevated", ringSize: 3, erasedDays: 365, needsConfirmation: false },
  rules: eachRule((name) => ({
    enabled: true,
    strength: ruleOf(name).strength,
    ...(ruleOf(name).withholds !== undefined && { withholds: ruleOf(name).withholds }),
    limits: eachLimit(name, ({ value }) => value),
  })),
  customRules: {},
  deviceCap: null,
});

const isBranch = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Those of one custom rule. None has a default. */
const CUSTOM_FIELDS = Object.fromEntries(Object.keys(PARTS).map((part) => [part, undefined]));

/** The fields of `defaults`, each with the stored value if there is one. */
function withDefaults(defaults: unknown, stored: unknown): unknown {
  if (stored === undefined) return defaults;
  if (!isBranch(defaults) || !isBranch(stored)) return stored;
  // The keys of an admin's own rules are the admin's, so there are no defaults to go by.
  if (defaults === DEFAULT_POLICY.customRules)
    return Object.fromEntries(
      Object.entries(stored).map(([id, rule]) => [id, withDefaults(CUSTOM_FIELDS, rule)]),
    );
  return Object.fromEntries(
    Object.entries(defaults).map(([key, value]) => [key, withDefaults(value, stored[key])]),
  );
}

/**
 * Opens a policy that this or any other release stored. What it lacks takes its default, and what
 * this one doesn't know is left out. Its own values stand, even outside the ranges that a save must meet
 * today. Only a value of the wrong type is damage: a guess at it might enforce what was monitored.
 */
export function openStoredPolicy(stored: unknown): Policy {
  const policy = withDefaults(DEFAULT_POLICY, stored);
  const damage = PolicyShape.safeParse(policy).error?.issues.find(({ code }) => code !== "custom");
  if (damage) throw new Error(`A stored policy is damaged at “${damage.path.join(".")}”.`);
  return policy as Policy;
}

/** `known` is `stored` as this release opened it, so whatever only `stored` has is another release's. */
function withUnknown(changed: unknown, known: unknown, stored: unknown): unknown {
  if (!isBranch(changed) || !isBranch(known) || !isBranch(stored)) return changed;
  return Object.fromEntries([
    ...Object.entries(stored).filter(([key]) => !Object.hasOwn(known, key)),
    ...Object.entries(changed).map(([key, value]) => [
      key,
      withUnknown(value, known[key], stored[key]),
    ]),
  ]);
}

/** What to store for a policy that was made from a stored one: it keeps the settings of a newer release. */
export const toStoredPolicy = (changed: Policy, stored: unknown): unknown =>
  withUnknown(changed, withDefaults(DEFAULT_POLICY, stored), stored);

export const withScanMode = (policy: Policy, enforce: boolean): Policy => ({
  ...policy,
  non_payment_abuse: { ...policy.non_payment_abuse, mode: enforce ? "enforce" : "monitor" },
});
