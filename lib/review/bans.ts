import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { findAccount, getAccount, updateAccount } from "@/db/queries/accounts/accounts";
import { setMark } from "@/db/queries/accounts/links";
import type { OperatorContext } from "@/lib/auth/sessions";
import { voidChallenges } from "@/lib/gate/admit";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { announceAccess } from "@/lib/restrictions/announce";
import { earnCredit } from "@/lib/restrictions/free-credit";
import type { Services } from "@/lib/services";
import { audit } from "./audit";

/** An account that is banned already keeps the time of that ban. */
export async function ban(
  services: Services,
  tx: Tx,
  accountId: string,
  at: number,
): Promise<void> {
  if ((await getAccount(tx, accountId)).bannedAt !== null) return;
  await updateAccount(tx, accountId, { bannedAt: at });
  await setMark(tx, { accountId, kind: "banned" }, true, at);
  await voidChallenges(tx, accountId, at);
  await announceAccess(services, tx, accountId);
}

export async function unban(services: Services, tx: Tx, accountId: string): Promise<void> {
  await updateAccount(tx, accountId, { bannedAt: null });
  await setMark(tx, { accountId, kind: "banned" }, false, services.now());
  await earnCredit(services, tx, accountId);
  await announceAccess(services, tx, accountId);
}

export function liftBan(context: OperatorContext, accountId: string): Promise<Result<null>> {
  return context.db.write(
    async (tx) => {
      if (!(await findAccount(tx, accountId))?.bannedAt) return fail("already_lifted");
      await unban(context, tx, accountId);
      await audit(context, tx, {
        action: "ban_lifted",
        subject: accountId,
        accountId,
        before: { banned: true },
        after: { banned: false },
      });
      return ok(null);
    },
    [lock.account(accountId)],
  );
}
