/** Who may use the dashboard. */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { endSessions, isSessionOpen } from "@/db/queries/accounts/sessions";
import { unassignCases } from "@/db/queries/cases/cases";
import {
  countAdmins,
  deleteOperator,
  findOperator,
  findOperatorById,
  saveOperator,
  updateOperator,
  type OperatorRow,
} from "@/db/queries/operators/operators";
import { setMeta } from "@/db/queries/system/meta";
import { hashPassword, newPassword } from "@/lib/auth/passwords";
import type { OperatorContext } from "@/lib/auth/sessions";
import { isTotpRequired, NO_TOTP } from "@/lib/auth/totp";
import { cleanEmail } from "@/lib/platform/email";
import { checkEmail } from "@/lib/platform/fields";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { DAY } from "@/lib/platform/time";
import type { Role } from "@/lib/risk/vocabulary";
import { forAdmins } from "./admins";
import { audit } from "./audit";

/**
 * They have three days to take it up. Returns their password, which is not shown again, or null
 * for single sign-on.
 */
export function inviteOperator(
  context: OperatorContext,
  typed: string,
  role: Role,
  login: "password" | "sso" = "password",
): Promise<Result<string | null>> {
  return forAdmins(context, async () => {
    if (login === "sso" && !context.config.sso) return fail("sso_not_set");
    const [email, password] = [cleanEmail(typed), login === "sso" ? null : newPassword()];
    const wrong = checkEmail(email);
    if (wrong) return fail(wrong);
    const passwordHash = password && (await hashPassword(password));
    return context.db.write(
      async (tx) => {
        if (!(await isSessionOpen(tx, context.operator.sessionId, context.now())))
          return fail("admins_only");
        if (await findOperator(tx, email)) return fail("operator_exists");
        await saveOperator(
          tx,
          { email, passwordHash, role, inviteExpiresAt: context.now() + 3 * DAY },
          context.now(),
        );
        await audit(context, tx, { action: "operator_saved", subject: email, after: { role } });
        return ok(password);
      },
      [lock.team],
    );
  });
}

/** Counted inside the commit, so that two admins can't remove each other. */
function change(
  context: OperatorContext,
  id: string,
  staysAdmin: boolean,
  work: (tx: Tx, operator: OperatorRow) => Promise<void>,
): Promise<Result<null>> {
  return forAdmins(context, () =>
    context.db.write(
      async (tx) => {
        const operator = await findOperatorById(tx, id);
        if (!operator) return fail("not_found");
        if (operator.role === "admin" && !staysAdmin && (await countAdmins(tx)) === 1)
          return fail("last_admin");
        await work(tx, operator);
        return ok(null);
      },
      [lock.team],
    ),
  );
}

export const setRole = (context: OperatorContext, id: string, role: Role): Promise<Result<null>> =>
  change(context, id, role === "admin", async (tx, operator) => {
    await updateOperator(tx, id, { role });
    await audit(context, tx, {
      action: "operator_saved",
      subject: operator.email,
      before: { role: operator.role },
      after: { role },
    });
  });

export const removeOperator = (context: OperatorContext, id: string): Promise<Result<null>> =>
  change(context, id, false, async (tx, { email, role }) => {
    await unassignCases(tx, email);
    await deleteOperator(tx, id);
    await audit(context, tx, { action: "operator_removed", subject: email, before: { role } });
  });

export const logOutOperator = (context: OperatorContext, id: string): Promise<Result<null>> =>
  change(context, id, true, async (tx, { email }) => {
    const ended = await endSessions(tx, { operatorId: id }, context.now(), {
      except: context.operator.sessionId,
    });
    await audit(context, tx, {
      action: "sessions_ended",
      subject: email,
      before: { sessions: ended.length },
      after: { sessions: 0 },
    });
  });

/** For a colleague who has lost their app and their recovery codes. One's own needs the password. */
export async function resetTotp(context: OperatorContext, id: string): Promise<Result<null>> {
  if (id === context.operator.operatorId) return fail("not_found");
  return change(context, id, true, async (tx, { email, totpSeed }) => {
    await updateOperator(tx, id, NO_TOTP);
    await endSessions(tx, { operatorId: id }, context.now());
    await audit(context, tx, {
      action: "totp_changed",
      subject: email,
      before: { totp: totpSeed !== null },
      after: { totp: false },
    });
  });
}

export function requireTotp(context: OperatorContext, required: boolean): Promise<Result<null>> {
  return forAdmins(context, () =>
    context.db.write(
      async (tx) => {
        if (required && context.operator.totpSeed === null) return fail("own_totp_first");
        const before = { required: await isTotpRequired(tx) };
        await setMeta(tx, "totp_required", required ? "yes" : "no");
        await audit(context, tx, {
          action: "totp_required",
          subject: "All operators",
          before,
          after: { required },
        });
        return ok(null);
      },
      [lock.team],
    ),
  );
}
