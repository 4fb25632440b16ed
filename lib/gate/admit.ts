/** Carries out a decision on someone at our own forms. Accounts get sessions nowhere else. */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { completeSignUp, endCodeWaiver } from "@/db/queries/accounts/accounts";
import { addIdentity } from "@/db/queries/accounts/identities";
import { endSessions } from "@/db/queries/accounts/sessions";
import type { Attempt } from "@/db/queries/attempts/attempts";
import {
  addChallenge,
  listOpenChallenges,
  updateChallenge,
  type Challenge,
} from "@/db/queries/attempts/challenges";
import { addJob } from "@/db/queries/system/jobs";
import { must } from "@/db/rows";
import { openSession } from "@/lib/auth/sessions";
import { countSignUp, sourcesOf } from "@/lib/auth/usual-rate";
import type { Visitor } from "@/lib/auth/visitor";
import { newId } from "@/lib/platform/ids";
import type { Identity } from "@/lib/platform/login-providers";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { MINUTE } from "@/lib/platform/time";
import type { FailureReason } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { takeCodeMail } from "./code-mails";
import { takeAddress } from "./claim";
import { queueConfirmation } from "./confirmation-mail";
import { recordOutcome, succeed } from "./outcome";

export const CODE_MINUTES = 10;

export type NextStep = { next: "account"; token: string } | { next: "verify" };

export interface Admission {
  attempt: Attempt;
  visitor: Visitor;
  /** A sign-up's password; null at a login, and through a provider. */
  passwordHash: string | null;
  /** One that is to join the account, and whose provider has verified the account's email. */
  identity?: Identity | null;
  /** Whether they have entered a code, or used a link, that was mailed to the address. */
  emailProved?: boolean;
}

/** Mails the challenge's current code, and returns when that code runs out. */
export async function queueCode(tx: Tx, challengeId: string, now: number): Promise<number> {
  const expiresAt = now + CODE_MINUTES * MINUTE;
  await addJob(tx, "mail_code", challengeId, now);
  await addJob(tx, "expire_challenge", challengeId, expiresAt);
  return expiresAt;
}

/** Only an attempt that has an email comes from our forms, or is sent a code. */
export const withEmail = (attempt: Attempt): Attempt & { email: string } => ({
  ...attempt,
  email: must(attempt.email),
});

/** Mails the attempt's first code, if the limits on mail allow it. Returns the challenge's id. */
export async function beginChallenge(
  services: Services,
  tx: Tx,
  attempt: Attempt,
  holder: Pick<Challenge, "deviceId" | "passwordHash"> & Pick<Admission, "identity">,
): Promise<Result<string>> {
  const mail = await takeCodeMail(services, tx, withEmail(attempt), 0);
  if (!mail.ok) return mail;
  const [id, now] = [newId("chl"), services.now()];
  await addChallenge(tx, {
    id,
    attemptId: attempt.id,
    accountId: attempt.accountId,
    ...holder,
    sends: 1,
    tries: 0,
    createdAt: now,
    expiresAt: await queueCode(tx, id, now),
  });
  return ok(id);
}

export async function failChallenge(
  tx: Tx,
  challenge: Challenge,
  result: FailureReason,
  now: number,
): Promise<void> {
  await updateChallenge(tx, challenge.id, { closedAt: now, passwordHash: null, identity: null });
  await recordOutcome(tx, challenge.attemptId, result, now);
}

/** Once an account has a new password, no code that was asked for with another may work, nor a waiver of one. */
export async function voidChallenges(tx: Tx, accountId: string, now: number): Promise<void> {
  // It may be a rival's account, and not the one that the write began with.
  await tx.locking.add([lock.account(accountId)]);
  await endCodeWaiver(tx, accountId);
  for (const challenge of await listOpenChallenges(tx, accountId)) {
    await failChallenge(tx, challenge, "superseded", now);
  }
}

async function finishSignUp(
  tx: Tx,
  { attempt, passwordHash }: Admission,
  isProved: boolean,
  now: number,
): Promise<void> {
  const { accountId, email } = withEmail(attempt);
  for (const rival of await takeAddress(tx, accountId, email, now))
    await voidChallenges(tx, rival.id, now);
  await completeSignUp(tx, accountId, {
    email,
    passwordHash,
    emailProvedAt: isProved ? now : null,
    unprovedSince: isProved ? null : now,
  });
}

export async function letIn(services: Services, tx: Tx, admission: Admission): Promise<NextStep> {
  const { attempt, visitor, identity, emailProved } = admission;
  const now = services.now();
  const { accountId, email, ip } = withEmail(attempt);
  const isSignUp = attempt.type === "registration";
  const isProved = Boolean(identity ?? emailProved);
  if (isSignUp) await finishSignUp(tx, admission, isProved, now);
  if (identity) await addIdentity(tx, accountId, identity, now);
  await succeed(services, tx, attempt);
  if (isSignUp || identity) await voidChallenges(tx, accountId, now);
  if (attempt.onPass === "end_other_sessions") await endSessions(tx, { accountId }, now);
  const token = await openSession(tx, { accountId }, visitor, now);
  // If the limits on mail refuse it, the account's page can ask for it later.
  if (isSignUp && !isProved) await queueConfirmation(services, tx, { accountId, email, ip });
  // Last, since every other sign-up waits for the site's count until this commit.
  if (isSignUp) await countSignUp(services, tx, sourcesOf({ email, ip }));
  return { next: "account", token };
}

export async function enforce(
  services: Services,
  tx: Tx,
  admission: Admission,
): Promise<Result<NextStep>> {
  const now = services.now();
  const { attempt, visitor, passwordHash, identity } = admission;
  if (attempt.decision === "allow" || attempt.decision === "review")
    return ok(await letIn(services, tx, admission));
  if (attempt.decision !== "challenge") {
    await recordOutcome(tx, attempt.id, "blocked", now);
    return fail(attempt.type === "login" ? "login_blocked" : "blocked");
  }
  const { deviceId } = visitor;
  const begun = await beginChallenge(services, tx, attempt, { deviceId, passwordHash, identity });
  if (begun.ok) return ok({ next: "verify" });
  await recordOutcome(tx, attempt.id, "challenge_failed", now);
  return begun;
}
