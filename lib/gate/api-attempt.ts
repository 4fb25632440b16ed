/** The gate, for another app. That app checks the password, and says how the attempt ended. */
import { REPEATABLE } from "@/db/locks";
import { getAccount, type Account } from "@/db/queries/accounts/accounts";
import { findAttempt, getAttempt, getEntry, type Attempt } from "@/db/queries/attempts/attempts";
import { closeChallengeOf } from "@/db/queries/attempts/challenges";
import { fail, ok, type Result } from "@/lib/platform/messages";
import type { AttemptType, FailureReason } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { resolveApiAccount, type Identity } from "./api-account";
import { assess, commitAttempt, type Client } from "./attempt";
import { lookForCard } from "./credit";
import { recordingFailure } from "./decision-failures";
import { locksOfProof } from "./judge-with-proof";
import { recordOutcome, succeed } from "./outcome";

export interface ApiAttempt extends Identity, Client {
  /** Chosen by the caller's Idempotency-Key, so that a try after a crash finds the first one's work. */
  id: string;
  /** Whether an earlier try has had this id. */
  isRepeat?: boolean;
  type: AttemptType;
  /** Whether the account's history may overrule `type`. */
  inferType?: boolean;
  radarSession: string;
}

export interface Decided {
  attempt: Attempt;
  account: Account;
}

export const decideAttempt = (services: Services, given: ApiAttempt): Promise<Result<Decided>> =>
  recordingFailure(services, () => tryAttempt(services, given));

async function tryAttempt(services: Services, given: ApiAttempt): Promise<Result<Decided>> {
  const { db, now } = services;
  const { id, email, radarSession, deviceId, ip, userAgent, fingerprint } = given;
  const { referrer, metadata, warnings } = given;
  const stored = given.isRepeat ? await findAttempt(db.read, id) : null;
  if (stored) return ok({ attempt: stored, account: await getAccount(db.read, stored.accountId) });
  const account = await resolveApiAccount(services, given);
  if (!account.ok) return account;
  // Some frameworks store a user before asking, so a sign-up that was stopped comes back as a login.
  const entry = given.inferType ? await getEntry(db.read, account.value.id) : null;
  const type = entry === "let_in" ? "login" : entry === "stopped" ? "registration" : given.type;

  const { facts, trail } = await assess(
    services,
    type,
    account.value,
    { id, email, radarSession },
    { deviceId, ip, userAgent, referrer, fingerprint, metadata, warnings },
  );
  const attempt = await commitAttempt(
    services,
    { facts: { ...facts, byApi: true }, trail },
    async (tx, decided) => {
      if (decided.decision === "block") {
        await recordOutcome(tx, id, "blocked", now());
        return getAttempt(tx, id);
      }
      if (given.customer) await lookForCard(tx, account.value, decided);
      return decided;
    },
    REPEATABLE,
  );
  // Asking Radar may have given the account a Customer, or taken a deleted one away.
  const isCurrent = attempt.evaluatedCustomer === account.value.customer;
  return ok({
    attempt,
    account: isCurrent ? account.value : await getAccount(db.read, attempt.accountId),
  });
}

/** A repeat is harmless. A contradiction is refused, since Stripe is told only once. */
export async function recordApiOutcome(
  services: Services,
  attemptId: string,
  result: "success" | FailureReason,
): Promise<Result<null>> {
  const known = await findAttempt(services.db.read, attemptId);
  if (!known) return fail("not_found");
  return services.db.write(
    async (tx) => {
      const attempt = await getAttempt(tx, attemptId);
      if (attempt.outcome)
        return (attempt.outcome === "success") === (result === "success")
          ? ok(null)
          : fail("outcome_conflict");
      if (!attempt.byApi) return fail("not_an_api_attempt");
      if (attempt.decision === "challenge") await closeChallengeOf(tx, attemptId, services.now());
      await (result === "success"
        ? succeed(services, tx, attempt)
        : recordOutcome(tx, attemptId, result, services.now()));
      return ok(null);
    },
    locksOfProof(known),
    // A limit queues jobs, which take locks of their own.
    { repeatable: known.onPass !== "limit" },
  );
}
