/** A reviewer's say on free credit: by hand, or as part of a verdict. No card undoes it. */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { findAccount, getAccount } from "@/db/queries/accounts/accounts";
import { hasWithheldSignUp } from "@/db/queries/attempts/attempts";
import { listCasesOf, updateCase, type Case } from "@/db/queries/cases/cases";
import type { Effects } from "@/db/schema";
import type { OperatorContext } from "@/lib/auth/sessions";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { creditRecordOf, earnCredit, putCredit, setCredit } from "@/lib/restrictions/free-credit";
import { freeCreditOf } from "@/lib/risk/credit-policy";
import type { FreeCredit, Verdict } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { audit } from "./audit";
import { isReason } from "./restrictions";

const STATE = { granted: "approved", withheld: "withheld" } as const;

export function setCreditByHand(
  context: OperatorContext,
  accountId: string,
  wanted: FreeCredit,
  reason: string,
): Promise<Result<null>> {
  return context.db.write(
    async (tx) => {
      const account = await findAccount(tx, accountId);
      if (!account) return fail("not_found");
      if (!isReason(reason)) return fail("reason_needed");
      const was = freeCreditOf(account.credit);
      if (was === wanted) return fail("credit_unchanged");
      await setCredit(context, tx, accountId, STATE[wanted], reason.trim(), context.operator.email);
      await audit(context, tx, {
        action: `credit_${wanted}`,
        subject: accountId,
        accountId,
        before: { free_credit: was },
        after: { free_credit: wanted, reason: reason.trim() },
      });
      return ok(null);
    },
    [lock.account(accountId)],
  );
}

/** A verdict on many accounts decides the credit. So does `legitimate` on any case that a withheld sign-up opened. */
export async function applyVerdictToCredit(
  services: Services,
  tx: Tx,
  { id, accountId, kind }: Case,
  { verdict, by }: { verdict: Verdict; by: string },
): Promise<Pick<Effects, "credit">> {
  const grants = verdict === "legitimate";
  if (kind !== "multi_accounting" && !(grants && (await hasWithheldSignUp(tx, id)))) return {};
  const account = await getAccount(tx, accountId);
  const now = grants ? "granted" : "withheld";
  const reason = `The verdict on ${id} was ${verdict}.`;
  const at = await setCredit(services, tx, accountId, STATE[now], reason, by);
  return { credit: { now, at, before: creditRecordOf(account) } };
}

/** Brings back what stood before the verdict, unless the credit has been decided again since. */
export async function takeBackCredit(
  services: Services,
  tx: Tx,
  accountId: string,
  { at, before }: NonNullable<Effects["credit"]>,
): Promise<void> {
  const account = await getAccount(tx, accountId);
  if (account.creditChangedAt === at) {
    await putCredit(services, tx, account, before);
    return earnCredit(services, tx, accountId);
  }
  // Undoing a later verdict must not bring this one back.
  for (const { id, effects } of await listCasesOf(tx, accountId))
    if (effects?.credit?.before.creditChangedAt === at)
      await updateCase(tx, id, { effects: { ...effects, credit: { ...effects.credit, before } } });
}
