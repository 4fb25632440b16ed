/** The emailed code, for another app's attempt. That app shows the field, and passes on what was typed. */
import type { Tx } from "@/db/connection";
import { getAccount } from "@/db/queries/accounts/accounts";
import { findAttempt, getAttempt, type Attempt } from "@/db/queries/attempts/attempts";
import {
  findChallengeOf,
  getChallenge,
  updateChallenge,
  type Challenge,
} from "@/db/queries/attempts/challenges";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { ERASED } from "@/lib/platform/redact";
import type { Services } from "@/lib/services";
import { beginChallenge, failChallenge } from "./admit";
import { isOpen, MAX_TRIES, resend, tryCode } from "./challenge";
import { MAX_RESENDS } from "./code-mails";
import { locksOfProof } from "./judge-with-proof";
import { recordOutcome, succeed } from "./outcome";

interface CodeRequest {
  attemptId: string;
  /** Chosen by the caller's Idempotency-Key, so that a try after a crash finds the first one's work. */
  requestId: string;
}

export interface CodeSent {
  expiresAt: number;
  triesLeft: number;
  resendsLeft: number;
}

export interface CodeChecked {
  passed: boolean;
  triesLeft: number;
}

/** One transaction with a challenged attempt, and with its challenge once a code has been sent. */
async function withChallengedAttempt<T>(
  { db, now }: Services,
  attemptId: string,
  work: (tx: Tx, attempt: Attempt, challenge: Challenge | null) => Promise<Result<T>>,
): Promise<Result<T>> {
  const known = await findAttempt(db.read, attemptId);
  if (!known) return fail("not_found");
  if (!known.byApi) return fail("not_an_api_attempt");
  if (known.decision !== "challenge") return fail("not_challenged");
  return db.write(async (tx) => {
    const challenge = await findChallengeOf(tx, attemptId);
    // The job that ends it may be late, and the caller must not be told one thing and then read another.
    if (challenge?.closedAt === null && !isOpen(challenge, now()))
      await failChallenge(tx, challenge, "challenge_failed", now());
    return work(tx, await getAttempt(tx, attemptId), challenge);
  }, locksOfProof(known));
}

const sentOf = ({ expiresAt, tries, sends }: Challenge): CodeSent => ({
  expiresAt,
  triesLeft: MAX_TRIES - tries,
  resendsLeft: MAX_RESENDS + 1 - sends,
});

/** Mails the first code, or one that replaces the last. A refused mail leaves the attempt as it was. */
export function sendApiCode(
  services: Services,
  { attemptId, requestId }: CodeRequest,
  productName: string,
): Promise<Result<CodeSent>> {
  return withChallengedAttempt(services, attemptId, async (tx, attempt, challenge) => {
    if (challenge?.lastRequest === requestId) return ok(sentOf(challenge));
    if (attempt.outcome) return fail("challenge_ended");
    if (attempt.email === null || attempt.email === ERASED) return fail("no_email");
    // A ban ends the challenges that are open, and this one may not have been yet.
    if (!challenge && (await getAccount(tx, attempt.accountId)).bannedAt !== null) {
      await recordOutcome(tx, attemptId, "blocked", services.now());
      return fail("challenge_ended");
    }
    const sent = challenge
      ? await resend(services, tx, challenge)
      : await beginChallenge(services, tx, attempt, { deviceId: null, passwordHash: null });
    if (!sent.ok) return sent;
    await updateChallenge(tx, sent.value, { productName, lastRequest: requestId });
    return ok(sentOf(await getChallenge(tx, sent.value)));
  });
}

function checkedOf({ tries }: Challenge, { outcome }: Attempt): CodeChecked {
  return { passed: outcome === "success", triesLeft: outcome === "failed" ? 0 : MAX_TRIES - tries };
}

/** Once the attempt has an outcome no code passes, not even the one that did. */
export function checkApiCode(
  services: Services,
  { attemptId, requestId }: CodeRequest,
  code: string,
): Promise<Result<CodeChecked>> {
  return withChallengedAttempt(services, attemptId, async (tx, attempt, challenge) => {
    if (challenge?.lastRequest === requestId) return ok(checkedOf(challenge, attempt));
    if (attempt.outcome) return ok({ passed: false, triesLeft: 0 });
    if (!challenge) return fail("no_code_sent");
    const tried = await tryCode(services, tx, challenge, code, () =>
      succeed(services, tx, attempt),
    );
    if (!tried.ok && tried.code === "too_many_codes") return tried;
    await updateChallenge(tx, challenge.id, { lastRequest: requestId });
    return ok(checkedOf(await getChallenge(tx, challenge.id), await getAttempt(tx, attemptId)));
  });
}
