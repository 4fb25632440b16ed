import { findAccount, updateAccount } from "@/db/accounts";
import { findCase, resolveOpenCase } from "@/db/cases";
import type { Tx } from "@/db/connection";
import { setMark } from "@/db/links";
import { listInForce } from "@/db/restrictions";
import { endSessions } from "@/db/sessions";
import type { Desk } from "@/lib/auth/sessions";
import { lift } from "@/lib/billing/holds";
import { announceAccess } from "@/lib/events/access";
import { announceCase } from "@/lib/events/cases";
import { voidChallenges } from "@/lib/gate/admit";
import { fail, ok, type Result } from "@/lib/messages";
import type { Services } from "@/lib/services";
import type { Verdict } from "@/lib/words";

export interface Resolution {
  verdict: Verdict;
  note: string | null;
  ban: boolean;
  /** An operator's email, or an API key's name. */
  by: string;
}

async function ban(services: Services, tx: Tx, accountId: string): Promise<void> {
  const now = services.now();
  await updateAccount(tx, accountId, { bannedAt: now });
  await setMark(tx, { accountId, kind: "banned" }, true, now);
  await endSessions(tx, { accountId }, now);
  await voidChallenges(tx, accountId, now);
  await announceAccess(services, tx, accountId);
}

/** The verdict and all that it does are one commit. Of two at once, the second is told. */
export function resolveCase(
  services: Services,
  caseId: string,
  { verdict, note, by, ...action }: Resolution,
): Promise<Result<null>> {
  return services.db.write(async (tx) => {
    const found = await findCase(tx, caseId);
    if (!found) return fail("not_found");
    if (
      !(await resolveOpenCase(tx, caseId, {
        verdict,
        note,
        resolvedBy: by,
        resolvedAt: services.now(),
      }))
    )
      return fail("case_already_resolved");
    await announceCase(services, tx, "case.resolved", caseId);
    if (verdict === "abuse" && action.ban) await ban(services, tx, found.accountId);
    if (verdict === "legitimate") {
      const itsOwn = (await listInForce(tx, found.accountId)).filter(
        (restriction) => restriction.caseId === caseId,
      );
      for (const restriction of itsOwn)
        await lift(services, tx, restriction, "Its case was found legitimate.", by);
    }
    return ok(null);
  });
}

export function liftBan(desk: Desk, accountId: string): Promise<Result<null>> {
  return desk.db.write(async (tx) => {
    if (!(await findAccount(tx, accountId))?.bannedAt) return fail("already_lifted");
    await updateAccount(tx, accountId, { bannedAt: null });
    await setMark(tx, { accountId, kind: "banned" }, false, desk.now());
    await announceAccess(desk, tx, accountId);
    desk.log.info({ operator: desk.operator.email, account: accountId }, "A ban was lifted");
    return ok(null);
  });
}
