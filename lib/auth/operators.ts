/** Operators are not accounts: they have their own table and cookie, and are never scored. */
import { randomBytes } from "node:crypto";
import { lock } from "@/db/locks";
import { endSessions, isSessionOpen, wasLetIn } from "@/db/queries/accounts/sessions";
import { addAudit, THE_COMMAND } from "@/db/queries/operators/audit";
import {
  countAdmins,
  findFirstAdmin,
  findOperator,
  saveOperator,
  updateOperator,
} from "@/db/queries/operators/operators";
import { claimMeta, getMeta } from "@/db/queries/system/meta";
import { giveBack } from "@/db/queries/system/throttles";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { UsageError } from "@/lib/platform/usage-error";
import type { Role } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { checkLogin, confirmPassword, inEvenTime, type Login } from "./check-login";
import { checkChosenPassword } from "./common-passwords";
import { hashPassword, newPassword } from "./passwords";
import { openSession, renewToken, type LoggedInOperator } from "./sessions";
import { failedLogins } from "./throttles";
import { NO_TOTP } from "./totp";
import type { Visitor } from "./visitor";

/** Returns the token of the new session. */
export const logInOperator = (
  services: Services,
  login: Login,
  visitor: Visitor,
): Promise<Result<string>> => inEvenTime(() => tryLogin(services, login, visitor));

async function tryLogin(
  services: Services,
  login: Login,
  visitor: Visitor,
): Promise<Result<string>> {
  const { db, now } = services;
  const operator = await findOperator(db.read, login.email);
  const holder = { operatorId: operator?.id ?? "" };
  const throttles = failedLogins(
    "operator",
    login.email,
    visitor,
    await wasLetIn(db.read, holder, visitor.deviceId),
  );
  const verdict = await checkLogin(
    services,
    throttles,
    operator && (operator.inviteExpiresAt ?? Infinity) > now() ? operator.passwordHash : null,
    login.password,
  );
  if (verdict !== "right")
    return fail(verdict === "wrong" ? "invalid_credentials" : "too_many_logins");
  return db.write(
    async (tx) => {
      // `operator add` may have replaced the password while we were checking the old one.
      const current = await findOperator(tx, login.email);
      if (current?.passwordHash !== operator?.passwordHash) return fail("invalid_credentials");
      await giveBack(tx, throttles);
      return ok(await openSession(tx, holder, visitor, now(), Boolean(current?.totpSeed)));
    },
    [lock.team],
  );
}

/**
 * Adds an operator, or sets a new password, ends their sessions and forgets who they were at the
 * provider. The first is an admin.
 */
export async function addOperator(
  { db, now }: Services,
  login: Login,
  role?: Role,
  resetsTotp = false,
): Promise<{ role: Role; added: boolean }> {
  const passwordHash = await hashPassword(login.password);
  return db.write(
    async (tx) => {
      const known = await findOperator(tx, login.email);
      const admins = await countAdmins(tx);
      if (known?.role === "admin" && role === "reviewer" && admins === 1) {
        throw new UsageError(
          `${known.email} is the only admin. Add another before changing this role.`,
        );
      }
      const chosen = role ?? known?.role ?? (admins === 0 ? "admin" : "reviewer");
      const saved = await saveOperator(
        tx,
        {
          email: login.email,
          passwordHash,
          role: chosen,
          inviteExpiresAt: null,
          ssoIssuer: null,
          ssoSubject: null,
        },
        now(),
      );
      if (resetsTotp) await updateOperator(tx, saved.id, NO_TOTP);
      await endSessions(tx, { operatorId: saved.id }, now());
      const values = {
        before: known && { role: known.role },
        after: { role: chosen, password: "new", ...(resetsTotp && { totp: false }) },
      };
      await addAudit(
        tx,
        { actor: THE_COMMAND, action: "operator_saved", subject: saved.email, ...values },
        now(),
      );
      return { role: chosen, added: known === null };
    },
    [lock.team],
  );
}

/** Ends the operator's other sessions, and returns this one's new token. */
export async function changeOperatorPassword(
  services: Services,
  { operatorId, sessionId, email }: LoggedInOperator,
  current: string,
  next: string,
): Promise<Result<string>> {
  const { db, now } = services;
  const wrong = next === current ? "password_common" : await checkChosenPassword(next, email);
  if (wrong) return fail(wrong);
  const confirmed = await confirmPassword(
    services,
    operatorId,
    (await findOperator(db.read, email))?.passwordHash,
    current,
  );
  if (!confirmed.ok) return confirmed;
  const passwordHash = await hashPassword(next);
  return db.write(
    async (tx) => {
      if (!(await isSessionOpen(tx, sessionId, now()))) return fail("not_sent");
      await updateOperator(tx, operatorId, { passwordHash, inviteExpiresAt: null });
      await endSessions(tx, { operatorId }, now(), { except: sessionId });
      await addAudit(tx, { actor: email, action: "password_changed", subject: email }, now());
      return ok(await renewToken(tx, sessionId));
    },
    [lock.team],
  );
}

export interface FirstOperator {
  email: string;
  /** Only at the start that made it up. */
  password: string | null;
}

/** Makes the first operator, once for a database: later starts never undo a changed password. */
export async function ensureFirstOperator({
  db,
  now,
  config,
}: Services): Promise<FirstOperator | null> {
  if ((await getMeta(db.read, "first_operator")) === null) {
    const email = config.admin.email ?? `admin-${randomBytes(3).toString("hex")}@example.com`;
    const password = config.admin.password ?? newPassword();
    if (config.mode === "live" && (await checkChosenPassword(password, email)))
      throw new UsageError(
        "ADMIN_PASSWORD is too easy to guess for live mode. Choose another, or unset it for a random one.",
      );
    const passwordHash = await hashPassword(password);
    const made = await db.write(
      async (tx) => {
        if (!(await claimMeta(tx, "first_operator", "made"))) return false;
        if (await (config.admin.email ? findOperator(tx, email) : findFirstAdmin(tx))) return false;
        await saveOperator(tx, { email, passwordHash, role: "admin" }, now());
        return true;
      },
      [lock.team],
    );
    if (made) return { email, password: config.admin.password === null ? password : null };
  }
  const admin = await findFirstAdmin(db.read);
  return admin && { email: admin.email, password: null };
}
