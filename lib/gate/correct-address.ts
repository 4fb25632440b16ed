/**
 * A challenged sign-up may have a mistyped address. The right one is a new sign-up, through the whole gate
 * and its limits, which keeps the password and the tries used so far, and always needs its code.
 */
import type { Tx } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import { getAccount, hasSignedUp } from "@/db/queries/accounts/accounts";
import type { Attempt } from "@/db/queries/attempts/attempts";
import {
  findChallengeOf,
  findNewestChallenge,
  getChallenge,
  updateChallenge,
  type Challenge,
} from "@/db/queries/attempts/challenges";
import { giveBack, take } from "@/db/queries/system/throttles";
import { isHashOfAddress } from "@/lib/auth/common-passwords";
import { addressCorrections } from "@/lib/auth/throttles";
import type { Visitor } from "@/lib/auth/visitor";
import { isSmsGateway } from "@/lib/notify/mail/sms-gateways";
import { cleanEmail, emailKey } from "@/lib/platform/email";
import { fail, type Result } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";
import { enforce, failChallenge, type NextStep } from "./admit";
import { assess, commitAttempt, type Submission } from "./attempt";
import { isCorrectable } from "./challenge";
import { isTaken } from "./claim";
import { recordingFailure } from "./decision-failures";
import { recordOutcome } from "./outcome";
import { storeAccount } from "./sign-up";

interface Correction extends Omit<Submission, "password"> {
  /** A proof of work, if the form was asked for one. */
  proof?: string;
}

/** If the new address is refused, the old one's code still works. */
async function takeOver(
  services: Services,
  tx: Tx,
  old: Challenge,
  attempt: Attempt,
  visitor: Visitor,
): Promise<Result<NextStep>> {
  const now = services.now();
  // Either may have been finished, in another tab or by somebody else, while we waited for Stripe.
  const isOver = !isCorrectable(old, now);
  if (isOver || (await isTaken(tx, await getAccount(tx, attempt.accountId)))) {
    await recordOutcome(tx, attempt.id, "superseded", now);
    return fail(isOver ? "code_spent" : "address_unusable");
  }
  const step = await enforce(services, tx, { attempt, visitor, passwordHash: old.passwordHash });
  if (!step.ok) return step.code === "blocked" ? fail("address_unusable") : step;
  await failChallenge(tx, old, "superseded", now);
  const begun = await findChallengeOf(tx, attempt.id);
  if (begun) await updateChallenge(tx, begun.id, { tries: old.tries });
  return step;
}

async function tryCorrection(
  services: Services,
  correction: Correction,
  visitor: Visitor,
): Promise<Result<NextStep>> {
  const { db, now } = services;
  const email = cleanEmail(correction.email);
  const old = await findNewestChallenge(db.read, visitor.deviceId);
  if (!old || !isCorrectable(old, now())) return fail("code_spent");
  const before = await getAccount(db.read, old.accountId);
  if ((before.emailKey ?? before.claimedEmailKey) === emailKey(email))
    return fail("address_unchanged");
  if (isSmsGateway(email)) return fail("sms_gateway");
  const corrections = addressCorrections(visitor);
  if (!(await db.write((tx) => take(tx, corrections, now()), NO_LOCK)))
    return fail("too_many_corrections");
  const stored = await storeAccount(services, email, correction.proof ?? "", visitor);
  if (!stored.ok) {
    // The form sends itself again with the proof.
    if (stored.code === "proof_needed") await db.write((tx) => giveBack(tx, corrections), NO_LOCK);
    return stored;
  }
  if (await isHashOfAddress(old.passwordHash, email)) return fail("password_is_address");
  // In the same words as a blocked address, so that they don't say who has an account.
  if (hasSignedUp(stored.value)) return fail("address_unusable");

  const client = { ...visitor, fingerprint: correction.fingerprint };
  const assessment = await assess(services, "registration", stored.value, correction, client);
  return commitAttempt(services, { ...assessment, corrects: old.accountId }, async (tx, attempt) =>
    takeOver(services, tx, await getChallenge(tx, old.id), attempt, visitor),
  );
}

export const correctAddress = (
  services: Services,
  correction: Correction,
  visitor: Visitor,
): Promise<Result<NextStep>> =>
  recordingFailure(services, () => tryCorrection(services, correction, visitor));
