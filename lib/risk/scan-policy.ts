/** Turns the level of a subscription's next invoice into a restriction. */
import { formatMoney, roundUp, type Money } from "@/lib/money";
import type { RestrictionKind, RiskLevel } from "@/lib/words";

const CAP_FACTOR = 1.5;
const PREPAYMENT_FACTOR = 2;

export type RiskyLevel = "elevated" | "highest";

export const isRisky = (level: RiskLevel | null): level is RiskyLevel =>
  level === "elevated" || level === "highest";

/** `not_assessed` and `unknown` are neither risky nor clear: they change nothing. */
export const isClear = (level: RiskLevel | null): boolean => level === "low" || level === "normal";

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
