/** What an operator does about restrictions. Each act keeps its reason and its author. */
import { findAccount } from "@/db/accounts";
import type { Reader } from "@/db/connection";

import { findRestriction } from "@/db/restrictions";
import { listSubscriptionsOf } from "@/db/subscriptions";
import type { Desk } from "@/lib/auth/sessions";
import { impose, lift } from "@/lib/billing/holds";
import { knownPlan } from "@/lib/billing/plan";
import { fail, ok, type Result } from "@/lib/messages";
import { LEAST_CHARGE, parseAmount, type Money } from "@/lib/money";
import type { RestrictionKind } from "@/lib/words";

export interface RestrictionOrder {
  accountId: string;
  kind: RestrictionKind;
  reason: string;
  /** As typed, in the currency's own units. A limit without one only cuts the free allowance. */
  amount: string;
  currency: string;
}

const isReason = (reason: string): boolean => reason.trim() !== "" && reason.length <= 500;

async function readSum(
  desk: Desk,
  db: Reader,
  order: RestrictionOrder,
): Promise<Result<Money | null>> {
  if (order.kind === "paused" || (order.kind === "limited" && order.amount.trim() === ""))
    return ok(null);
  const currency = order.currency.trim().toLowerCase();
  const own = (await listSubscriptionsOf(db, order.accountId)).flatMap((row) => row.currency ?? []);
  const plan = await knownPlan(desk);
  // Credit in another currency would never reach an invoice.
  const billedIn =
    own.length > 0
      ? own
      : plan
        ? [plan.currency]
        : Intl.supportedValuesOf("currency").map((code) => code.toLowerCase());
  if (!billedIn.includes(currency)) return fail("currency_invalid");
  const amount = parseAmount(order.amount, currency);
  if (amount === null) return fail("amount_invalid");
  return order.kind === "prepayment_required" && amount < LEAST_CHARGE
    ? fail("amount_too_small")
    : ok({ amount, currency });
}

/** It replaces the account's earlier one from an operator, and stands beside any other. */
export function imposeByHand(desk: Desk, order: RestrictionOrder): Promise<Result<null>> {
  const { accountId, kind, reason } = order;
  return desk.db.write(async (tx) => {
    if (!(await findAccount(tx, accountId))) return fail("not_found");
    const sum = await readSum(desk, tx, order);
    if (!sum.ok) return sum;
    if (!isReason(reason)) return fail("reason_needed");
    const key = { accountId, source: "operator", subject: accountId } as const;
    await impose(desk, tx, {
      ...key,
      kind,
      ...sum.value,
      reason: reason.trim(),
      imposedBy: desk.operator.email,
    });
    return ok(null);
  });
}

export function liftByHand(
  desk: Desk,
  restrictionId: string,
  reason: string,
): Promise<Result<null>> {
  return desk.db.write(async (tx) => {
    const restriction = await findRestriction(tx, restrictionId);
    if (!restriction) return fail("not_found");
    if (!isReason(reason)) return fail("reason_needed");
    return (await lift(desk, tx, restriction, reason.trim(), desk.operator.email))
      ? ok(null)
      : fail("already_lifted");
  });
}
