/** Turns the level of a subscription's next invoice into a restriction. */
import { formatMoney, roundUp, type Money } from "@/lib/money";
import { DAY, HOUR } from "@/lib/time";
import type { RestrictionKind, RiskLevel } from "@/lib/words";

const CAP_FACTOR = 1.5;
const PREPAYMENT_FACTOR = 2;

export type RiskyLevel = "elevated" | "highest";

export const isRisky = (level: RiskLevel | null): level is RiskyLevel =>
  level === "elevated" || level === "highest";

/** `not_assessed` and `unknown` are neither risky nor clear: they change nothing. */
const isClear = (level: RiskLevel | null): boolean => level === "low" || level === "normal";

export const RESTRICTION_FOR = {
  elevated: "limited",
  highest: "prepayment_required",
} as const satisfies Record<RiskyLevel, RestrictionKind>;

/** For `elevated`, the most that the period's usage may cost; for `highest`, the sum to prepay. */
export function restrictionAmount(level: RiskyLevel, due: Money, lastPaid: Money | null): number {
  if (level === "highest") return roundUp(due.amount * PREPAYMENT_FACTOR, due.currency);
  const proven = lastPaid?.currency === due.currency ? lastPaid.amount : 0;
  return Math.max(proven, roundUp(due.amount * CAP_FACTOR, due.currency));
}

export function describeScan(level: RiskLevel, due: Money): string {
  return `Radar rated the next invoice, ${formatMoney(due)}, ${level} for non-payment.`;
}

/** How long an evaluation stands. A held subscription's is renewed daily, so that the hold can end. */
const STANDS_FOR = { free: 7 * DAY, held: 20 * HOUR };

export interface Charge {
  amount: number | null;
  currency: string | null;
  paymentMethod: string | null;
}

/** Whether an earlier evaluation still answers for this charge. */
export function isUnchanged(
  last: Charge & { evaluatedAt: number | null },
  next: Charge,
  held: boolean,
  now: number,
): boolean {
  const same =
    last.amount === next.amount &&
    last.currency === next.currency &&
    last.paymentMethod === next.paymentMethod;
  return (
    same && last.evaluatedAt !== null && now - last.evaluatedAt < STANDS_FOR[held ? "held" : "free"]
  );
}

export interface HoldFacts {
  level: RiskLevel | null;
  amount: number;
  /** The scan's own hold that is in force. */
  held: {
    kind: RestrictionKind;
    samePeriod: boolean;
    /** The card is the one that it was imposed for, or an invoice has been paid since. */
    mayEase: boolean;
  } | null;
  /** The scan's last hold, if an operator lifted it, with the amount that they knew of. */
  waived: { kind: RestrictionKind; amount: number } | null;
}

/** What a scan does about its own hold. */
export function nextHold({ level, amount, held, waived }: HoldFacts): "keep" | "lift" | "impose" {
  if (isClear(level)) return held?.mayEase ? "lift" : "keep";
  if (!isRisky(level)) return "keep";
  const stricterThan = (kind: RestrictionKind): boolean =>
    level === "highest" && kind === "limited";
  if (!held)
    return !waived || stricterThan(waived.kind) || amount > waived.amount ? "impose" : "keep";
  // A cap that grew with each scan would cap nothing, and a sum once stated stays as it is.
  if (held.kind === RESTRICTION_FOR[level])
    return held.kind === "limited" && !held.samePeriod ? "impose" : "keep";
  return stricterThan(held.kind) || held.mayEase ? "impose" : "keep";
}

const FIRST_JUMP = 500;

/** Whether a period's cost has passed 500 minor units, or the next doubling of that. */
export function isJump(before: number, after: number): boolean {
  const step = (cost: number): number => Math.max(Math.floor(Math.log2(cost / FIRST_JUMP)), -1);
  return step(after) > step(before);
}
