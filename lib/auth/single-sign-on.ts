/** An operator's login through the company's OpenID Connect provider. It never adds an operator. */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { endSessions } from "@/db/queries/accounts/sessions";
import { addAudit } from "@/db/queries/operators/audit";
import {
  findOperator,
  findOperatorByIdentity,
  updateOperator,
  type OperatorRow,
} from "@/db/queries/operators/operators";
import { fail, ok, type Result } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";
import type { Profile } from "./profile";
import { openSession } from "./sessions";
import type { Visitor } from "./visitor";

/** The email counts only this once, so that whoever is given the address later doesn't inherit the seat. */
async function bindByEmail(
  tx: Tx,
  { identity, verifiedEmail }: Profile,
  now: number,
): Promise<Result<OperatorRow>> {
  if (verifiedEmail === null) return fail("sso_not_verified");
  const operator = await findOperator(tx, verifiedEmail);
  // A subject from an earlier OIDC_ISSUER binds nobody, or changing providers would lock the team out.
  if (!operator || operator.ssoIssuer === identity.issuer) return fail("sso_not_invited");
  const { id, email, inviteExpiresAt } = operator;
  if (inviteExpiresAt !== null) {
    if (inviteExpiresAt <= now) return fail("sso_not_invited");
    // An admin has seen the invitation's password, so it must not outlive the invitation.
    await updateOperator(tx, id, { inviteExpiresAt: null, passwordHash: null });
    await endSessions(tx, { operatorId: id }, now);
  }
  await updateOperator(tx, id, { ssoIssuer: identity.issuer, ssoSubject: identity.subject });
  await addAudit(
    tx,
    { actor: email, action: "single_sign_on_linked", subject: email, after: { ...identity } },
    now,
  );
  return ok(operator);
}

/** Returns the token of the new session. The provider stands in for the password, and not for TOTP. */
export function logInOperatorWithProvider(
  { db, now }: Services,
  profile: Profile,
  visitor: Visitor,
): Promise<Result<string>> {
  return db.write(
    async (tx) => {
      const bound = await findOperatorByIdentity(tx, profile.identity);
      const operator = bound ? ok(bound) : await bindByEmail(tx, profile, now());
      if (!operator.ok) return operator;
      const { id: operatorId, totpSeed } = operator.value;
      return ok(await openSession(tx, { operatorId }, visitor, now(), totpSeed !== null));
    },
    [lock.team],
  );
}
