import { NO_LOCK, ownerOf, readLocked } from "@/db/locks";
import { getAccount, updateAccount } from "@/db/queries/accounts/accounts";
import { findAttempt } from "@/db/queries/attempts/attempts";
import type { OperatorContext } from "@/lib/auth/sessions";
import { isWaivable, WAIVER_DAYS } from "@/lib/gate/waiver";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { DAY } from "@/lib/platform/time";
import { audit } from "./audit";
import { isReason } from "./restrictions";

/**
 * Waives the code for whoever made this attempt. It opens no session and settles no outcome, since only
 * their own return shows that they are still there.
 */
export function letInByHand(
  context: OperatorContext,
  attemptId: string,
  reason: string,
): Promise<Result<null>> {
  return context.db.write(async (tx) => {
    const now = context.now();
    const attempt = await readLocked(tx, () => findAttempt(tx, attemptId), ownerOf);
    if (!attempt) return fail("not_found");
    if (!isReason(reason)) return fail("reason_needed");
    const account = await getAccount(tx, attempt.accountId);
    if (!(await isWaivable(tx, attempt, account, now))) return fail("not_waivable");
    if (account.codeWaiver?.attemptId === attemptId && account.codeWaiver.until > now)
      return fail("already_let_in");
    const until = now + WAIVER_DAYS * DAY;
    await updateAccount(tx, account.id, { codeWaiver: { attemptId, until } });
    await audit(context, tx, {
      action: "let_in",
      subject: attemptId,
      accountId: account.id,
      after: { reason: reason.trim() },
    });
    return ok(null);
  }, NO_LOCK);
}
