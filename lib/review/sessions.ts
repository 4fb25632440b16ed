import { lock } from "@/db/locks";
import { endSessions } from "@/db/queries/accounts/sessions";
import type { OperatorContext } from "@/lib/auth/sessions";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { audit } from "./audit";

/** Those of one device, or with none named, all. */
export function endAccountSessions(
  context: OperatorContext,
  accountId: string,
  deviceId?: string,
): Promise<Result<null>> {
  return context.db.write(
    async (tx) => {
      const ended = await endSessions(tx, { accountId }, context.now(), { deviceId });
      if (ended.length === 0) return fail("not_found");
      await audit(context, tx, {
        action: "sessions_ended",
        subject: deviceId ?? accountId,
        accountId,
        before: { sessions: ended.length },
        after: { sessions: 0 },
      });
      return ok(null);
    },
    [lock.account(accountId)],
  );
}
