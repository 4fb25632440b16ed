import type { Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { findAccountByEmail, getAccount } from "@/db/queries/accounts/accounts";
import { wasResetOn } from "@/db/queries/accounts/password-resets";
import { wasLetIn } from "@/db/queries/accounts/sessions";
import { addAttempt } from "@/db/queries/attempts/attempts";
import { addJob } from "@/db/queries/system/jobs";
import { giveBack, take } from "@/db/queries/system/throttles";
import { checkLogin, inEvenTime } from "@/lib/auth/check-login";
import { failedLogins, wrongPasswordEvaluations } from "@/lib/auth/throttles";
import type { Visitor } from "@/lib/auth/visitor";
import { cleanEmail } from "@/lib/platform/email";
import { newId } from "@/lib/platform/ids";
import { fail, type Result } from "@/lib/platform/messages";
import { freeCreditOf } from "@/lib/risk/credit-policy";
import type { Services } from "@/lib/services";
import { enforce, type NextStep } from "./admit";
import { readRadarSession } from "./ask-radar";
import { assess, commitAttempt, type Submission } from "./attempt";
import { recordingFailure } from "./decision-failures";
import { readFingerprint } from "./fingerprint";
import { recordOutcome } from "./outcome";

async function isOwnDevice(db: Reader, accountId: string, { deviceId }: Visitor): Promise<boolean> {
  return (await wasLetIn(db, { accountId }, deviceId)) || wasResetOn(db, accountId, deviceId);
}

/** Radar hears of it from a job, so that the answer takes no longer than for an unknown email. */
async function recordWrongPassword(
  { config }: Services,
  tx: Tx,
  accountId: string,
  submission: Submission,
  visitor: Visitor,
  now: number,
): Promise<void> {
  const evaluated = await take(tx, wrongPasswordEvaluations(accountId), now);
  const attempt = await addAttempt(tx, {
    id: newId("att"),
    accountId,
    type: "login",
    email: cleanEmail(submission.email),
    ...visitor,
    fingerprint: readFingerprint(config, submission.fingerprint),
    ...readRadarSession(submission.radarSession),
    unscoredReason: evaluated ? "deferred" : "not_asked",
    freeCredit: freeCreditOf((await getAccount(tx, accountId)).credit),
    explanation: "The password was wrong, so there was nothing to decide.",
    createdAt: now,
  });
  await recordOutcome(tx, attempt.id, "wrong_password", now);
  if (evaluated) await addJob(tx, "evaluate_late", attempt.id, now);
}

export const logIn = (
  services: Services,
  submission: Submission,
  visitor: Visitor,
): Promise<Result<NextStep>> =>
  inEvenTime(() => recordingFailure(services, () => tryLogin(services, submission, visitor)));

async function tryLogin(
  services: Services,
  submission: Submission,
  visitor: Visitor,
): Promise<Result<NextStep>> {
  const { db, now } = services;
  const account = await findAccountByEmail(db.read, "form", submission.email);
  const ownDevice = await isOwnDevice(db.read, account?.id ?? "", visitor);
  const throttles = failedLogins("account", submission.email, visitor, ownDevice);
  const verdict = await checkLogin(
    services,
    throttles,
    account?.passwordHash ?? null,
    submission.password,
  );
  if (verdict === "throttled") return fail("too_many_logins");
  if (!account?.passwordHash) return fail("invalid_credentials");
  if (verdict === "wrong") {
    await db.write(
      (tx) => recordWrongPassword(services, tx, account.id, submission, visitor, now()),
      [lock.account(account.id)],
    );
    return fail("invalid_credentials");
  }

  const assessment = await assess(services, "login", account, submission, {
    ...visitor,
    fingerprint: submission.fingerprint,
  });
  return commitAttempt(services, assessment, async (tx, attempt) => {
    await giveBack(tx, throttles);
    // The password may have been reset while we waited for Stripe.
    if ((await getAccount(tx, account.id)).passwordHash !== account.passwordHash) {
      await recordOutcome(tx, attempt.id, "superseded", now());
      return fail("invalid_credentials");
    }
    return enforce(services, tx, { attempt, visitor, passwordHash: null });
  });
}
