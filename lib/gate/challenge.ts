/** The emailed code. At our forms, a challenge belongs to the device that began it, and works on no other. */
import type { Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { endCodeWaiver, getAccount } from "@/db/queries/accounts/accounts";
import { getAttempt, updateAttempt, type Attempt } from "@/db/queries/attempts/attempts";
import {
  findNewestChallenge,
  getChallenge,
  updateChallenge,
  type Challenge,
} from "@/db/queries/attempts/challenges";
import { hasRoom, take } from "@/db/queries/system/throttles";
import type { CodeMail } from "@/db/schema";
import { answerMail } from "@/lib/auth/mail-limits";
import { codeOf, sameSecret } from "@/lib/auth/signing";
import { wrongLoginCodes } from "@/lib/auth/throttles";
import type { Visitor } from "@/lib/auth/visitor";
import { sendMail, toJobFailure } from "@/lib/notify/mail/deliver";
import { codeMail } from "@/lib/notify/mail/templates";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { WAIVED } from "@/lib/risk/attempt-policy";
import type { AttemptType } from "@/lib/risk/vocabulary";
import type { JobHandler, Services } from "@/lib/services";
import { cleanCode } from "@/packages/client/code";
import { CODE_MINUTES, failChallenge, letIn, queueCode, withEmail, type NextStep } from "./admit";
import { noteCodeMail, takeCodeMail } from "./code-mails";
import { locksOfProof } from "./judge-with-proof";
import { proveEmail } from "./proof";
import { isWaived } from "./waiver";

/** For the whole challenge: a new code brings no new tries. */
export const MAX_TRIES = 5;

export const isOpen = (challenge: Challenge, now: number): boolean =>
  challenge.closedAt === null && challenge.expiresAt > now;

/** Only a sign-up with a password holds one: a login's address is the account's, and a provider's is verified. */
export const isCorrectable = (
  challenge: Challenge,
  now: number,
): challenge is Challenge & { passwordHash: string } =>
  isOpen(challenge, now) && challenge.passwordHash !== null;

/** A code goes to the address just given, but for a login at our form to the account's own spelling. */
async function recipient(db: Reader, attempt: Attempt): Promise<string> {
  const { email } = withEmail(attempt);
  if (attempt.type === "registration" || attempt.byApi) return email;
  return (await getAccount(db, attempt.accountId)).email ?? email;
}

export interface ChallengeView {
  type: AttemptType;
  email: string;
  open: boolean;
  correctable: boolean;
  /** What became of the code that counts now. */
  mail: CodeMail["state"] | null;
  /** An operator has let this visitor in. */
  waived: boolean;
}

export async function viewChallenge(
  { db, now }: Services,
  visitor: Visitor,
): Promise<ChallengeView | null> {
  const challenge = await findNewestChallenge(db.read, visitor.deviceId);
  if (!challenge) return null;
  const attempt = await getAttempt(db.read, challenge.attemptId);
  if (attempt.outcome === "success") return null;
  const { codeWaiver } = await getAccount(db.read, challenge.accountId);
  return {
    type: attempt.type,
    email: await recipient(db.read, attempt),
    open: isOpen(challenge, now()),
    correctable: isCorrectable(challenge, now()),
    mail: attempt.codeMails?.find(({ number }) => number === challenge.sends)?.state ?? null,
    waived: await isWaived(db.read, codeWaiver, visitor.deviceId, now()),
  };
}

/**
 * Reads and counts one try of an open challenge, and runs `onPass` if the code is right. The caller
 * holds the account's lock, so guesses sent together get no more than five.
 */
export async function tryCode<T>(
  services: Services,
  tx: Tx,
  challenge: Challenge,
  code: string,
  onPass: (attempt: Attempt) => Promise<T>,
): Promise<Result<T>> {
  const { now, secret } = services;
  // Not for a sign-up at our form, which any stranger can begin with the owner's email.
  const guesses = challenge.passwordHash === null ? wrongLoginCodes(challenge.accountId) : [];
  if (!(await hasRoom(tx, guesses, now()))) return fail("too_many_codes");
  if (sameSecret(cleanCode(code), codeOf(secret, challenge))) {
    await updateChallenge(tx, challenge.id, {
      closedAt: now(),
      passwordHash: null,
      identity: null,
    });
    const attempt = await getAttempt(tx, challenge.attemptId);
    const passed = await onPass(attempt);
    await answerMail(services, tx, withEmail(attempt), challenge.sends);
    return ok(passed);
  }
  if (guesses.length > 0) await take(tx, guesses, now());
  const tries = challenge.tries + 1;
  await updateChallenge(tx, challenge.id, { tries });
  if (tries < MAX_TRIES) return fail("code_wrong");
  await failChallenge(tx, challenge, "challenge_failed", now());
  return fail("code_spent");
}

/** Mails a new code for an open challenge, which replaces the last. Returns the challenge's id. */
export async function resend(
  services: Services,
  tx: Tx,
  { id, attemptId, sends }: Challenge,
): Promise<Result<string>> {
  const mail = await takeCodeMail(services, tx, withEmail(await getAttempt(tx, attemptId)), sends);
  if (!mail.ok) return mail;
  const expiresAt = await queueCode(tx, id, services.now());
  await updateChallenge(tx, id, { sends: sends + 1, expiresAt });
  return ok(id);
}

/** One transaction with the device's challenge, if that is still open. */
async function withOpenChallenge<T>(
  { db, now }: Services,
  { deviceId }: Visitor,
  work: (tx: Tx, challenge: Challenge) => Promise<Result<T>>,
): Promise<Result<T>> {
  const newest = await findNewestChallenge(db.read, deviceId);
  if (!newest) return fail("code_spent");
  return db.write(
    async (tx) => {
      const challenge = await getChallenge(tx, newest.id);
      return isOpen(challenge, now()) ? work(tx, challenge) : fail("code_spent");
    },
    locksOfProof(await getAttempt(db.read, newest.attemptId)),
  );
}

export function enterCode(
  services: Services,
  code: string,
  visitor: Visitor,
): Promise<Result<NextStep>> {
  return withOpenChallenge(services, visitor, (tx, challenge) =>
    tryCode(services, tx, challenge, code, async (attempt) => {
      const { accountId, passwordHash, identity } = challenge;
      const step = await letIn(services, tx, {
        attempt,
        visitor,
        passwordHash,
        identity,
        emailProved: true,
      });
      await proveEmail(services, tx, accountId);
      return step;
    }),
  );
}

/** For a visitor who still waits when an operator lets them in. Unlike a code, it proves nothing about the address. */
export function enterWithoutCode(services: Services, visitor: Visitor): Promise<Result<NextStep>> {
  return withOpenChallenge(services, visitor, async (tx, challenge) => {
    const now = services.now();
    const { id, attemptId, accountId, passwordHash, identity } = challenge;
    const { codeWaiver } = await getAccount(tx, accountId);
    if (!(await isWaived(tx, codeWaiver, visitor.deviceId, now))) return fail("code_needed");
    await endCodeWaiver(tx, accountId);
    await updateChallenge(tx, id, { closedAt: now, passwordHash: null, identity: null });
    const explanation = `${(await getAttempt(tx, attemptId)).explanation} ${WAIVED}`;
    const attempt = await updateAttempt(tx, attemptId, { explanation });
    return ok(await letIn(services, tx, { attempt, visitor, passwordHash, identity }));
  });
}

export function resendCode(services: Services, visitor: Visitor): Promise<Result<null>> {
  return withOpenChallenge(services, visitor, async (tx, challenge) => {
    const sent = await resend(services, tx, challenge);
    return sent.ok ? ok(null) : sent;
  });
}

export const mailCodeJob: JobHandler = {
  concurrency: 4,
  async run(services, job) {
    const { db, now, secret } = services;
    const challenge = await getChallenge(db.read, job.subject);
    if (!isOpen(challenge, now())) return;
    const attempt = await getAttempt(db.read, challenge.attemptId);
    const mail = codeMail(
      attempt.type,
      codeOf(secret, challenge),
      CODE_MINUTES,
      challenge.productName,
    );
    const unsent = await sendMail(services, await recipient(db.read, attempt), mail);
    await noteCodeMail(services, challenge, unsent);
    return toJobFailure(unsent);
  },
};

export const expireChallengeJob: JobHandler = {
  concurrency: 4,
  async run({ db, now }, job) {
    const { accountId } = await getChallenge(db.read, job.subject);
    await db.write(
      async (tx) => {
        const challenge = await getChallenge(tx, job.subject);
        // After a resend the challenge runs longer, and has another of these jobs.
        if (challenge.closedAt !== null || challenge.expiresAt > now()) return;
        await failChallenge(tx, challenge, "challenge_failed", now());
      },
      [lock.account(accountId)],
    );
  },
};
