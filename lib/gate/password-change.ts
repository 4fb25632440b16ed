import { lock } from "@/db/locks";
import { getAccount, updateAccount } from "@/db/queries/accounts/accounts";
import { closeResets } from "@/db/queries/accounts/password-resets";
import { endSessions } from "@/db/queries/accounts/sessions";
import { confirmPassword } from "@/lib/auth/check-login";
import { checkChosenPassword } from "@/lib/auth/common-passwords";
import { hashPassword } from "@/lib/auth/passwords";
import { renewToken, type Member } from "@/lib/auth/sessions";
import { fail, ok, type Result } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";
import { voidChallenges } from "./admit";

/** Ends all else that the old password had opened: other sessions, codes and reset links. Returns this session's new token. */
export async function changePassword(
  services: Services,
  { accountId, sessionId, email }: Member,
  current: string,
  next: string,
): Promise<Result<string>> {
  const { db, now } = services;
  const unfit = await checkChosenPassword(next, email ?? "");
  if (unfit) return fail(unfit);
  const { passwordHash: old } = await getAccount(db.read, accountId);
  const confirmed = await confirmPassword(services, accountId, old, current);
  if (!confirmed.ok) return confirmed;
  const passwordHash = await hashPassword(next);
  return db.write(
    async (tx) => {
      // A reset may have landed while we were hashing, and must not be undone.
      if ((await getAccount(tx, accountId)).passwordHash !== old) return fail("password_wrong");
      await updateAccount(tx, accountId, { passwordHash });
      await endSessions(tx, { accountId }, now(), { except: sessionId });
      await voidChallenges(tx, accountId, now());
      await closeResets(tx, accountId, now());
      return ok(await renewToken(tx, sessionId));
    },
    [lock.account(accountId)],
  );
}
