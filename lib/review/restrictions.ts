/** What an operator does about restrictions. Each act keeps its reason and its author. */
import type { Reader } from "@/db/connection";
import { lock, NO_LOCK, ownerOf, readLocked } from "@/db/locks";
import { findAccount } from "@/db/queries/accounts/accounts";
import { listSubscriptionsOf } from "@/db/queries/billing/subscriptions";
import { findRestriction } from "@/db/queries/cases/restrictions";
import type { OperatorContext } from "@/lib/auth/sessions";
import { knownPlan } from "@/lib/plan/plan";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { formatMoney, leastCharge, parseAmount, type Money } from "@/lib/platform/money";
import { lift, restrict } from "@/lib/restrictions/restrict";
import type { RestrictionKind } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { audit } from "./audit";

export interface Terms {
  kind: RestrictionKind;
  /** As typed, in the currency's own units. A limit without one only cuts the free allowance. */
  amount: string;
  currency: string;
}

export interface RestrictionOrder extends Terms {
  accountId: string;
  reason: string;
}

export const isReason = (reason: string): boolean => reason.trim() !== "" && reason.length <= 500;

export async function readSum(
  services: Services,
  db: Reader,
  accountId: string,
  order: Terms,
): Promise<Result<Money | null>> {
  if (order.kind === "paused" || (order.kind === "limited" && order.amount.trim() === ""))
    return ok(null);
  const currency = order.currency.trim().toLowerCase();
  const own = (await listSubscriptionsOf(db, accountId)).flatMap((row) => row.currency ?? []);
  const plan = await knownPlan(services);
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
  return order.kind === "prepayment_required" && amount < leastCharge(currency)
    ? fail("amount_too_small")
    : ok({ amount, currency });
}

/** It replaces the account's earlier one from an operator, and stands beside any other. */
export function restrictByHand(
  context: OperatorContext,
  order: RestrictionOrder,
): Promise<Result<null>> {
  const { accountId, kind, reason } = order;
  return context.db.write(
    async (tx) => {
      if (!(await findAccount(tx, accountId))) return fail("not_found");
      const sum = await readSum(context, tx, accountId, order);
      if (!sum.ok) return sum;
      if (!isReason(reason)) return fail("reason_needed");
      const key = { accountId, source: "operator", subject: accountId } as const;
      const subject = await restrict(context, tx, {
        ...key,
        kind,
        ...sum.value,
        reason: reason.trim(),
        imposedBy: context.operator.email,
      });
      const after = { kind, amount: sum.value && formatMoney(sum.value), reason: reason.trim() };
      await audit(context, tx, { action: "restriction_imposed", subject, accountId, after });
      return ok(null);
    },
    [lock.account(accountId)],
  );
}

export function liftByHand(
  context: OperatorContext,
  restrictionId: string,
  reason: string,
): Promise<Result<null>> {
  return context.db.write(async (tx) => {
    const restriction = await readLocked(tx, () => findRestriction(tx, restrictionId), ownerOf);
    if (!restriction) return fail("not_found");
    if (!isReason(reason)) return fail("reason_needed");
    if (!(await lift(context, tx, restriction, reason.trim(), context.operator.email)))
      return fail("already_lifted");
    const { accountId, kind } = restriction;
    await audit(context, tx, {
      action: "restriction_lifted",
      subject: restrictionId,
      accountId,
      before: { kind },
      after: { kind: null, reason: reason.trim() },
    });
    return ok(null);
  }, NO_LOCK);
}
