/** Someone whom a provider vouches for meets the same gate as someone with a password. */
import type { Reader } from "@/db/connection";
import {
  findAccountByEmail,
  getAccount,
  hasSignedUp,
  isUnconfirmed,
  type Account,
} from "@/db/queries/accounts/accounts";
import { findAccountByIdentity, findSubject } from "@/db/queries/accounts/identities";
import type { Profile } from "@/lib/auth/profile";
import type { Visitor } from "@/lib/auth/visitor";
import { isSmsGateway } from "@/lib/notify/mail/sms-gateways";
import type { Identity } from "@/lib/platform/login-providers";
import { fail, ok, type Result } from "@/lib/platform/messages";
import type { AttemptType } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { enforce, type NextStep } from "./admit";
import { assess, commitAttempt } from "./attempt";
import { isTaken } from "./claim";
import { recordingFailure } from "./decision-failures";
import { recordOutcome } from "./outcome";
import { storeAccount } from "./sign-up";

/** What the browser collected before it left for the provider. */
interface Collected {
  radarSession: string;
  fingerprint?: string;
  proof?: string;
}

async function accountFor(
  services: Services,
  { identity, verifiedEmail }: Profile,
  proof: string,
  visitor: Visitor,
): Promise<Result<Account>> {
  const known = await findAccountByIdentity(services.db.read, identity);
  if (known) return ok(known);
  if (verifiedEmail === null) return fail("email_not_verified");
  const byEmail = await findAccountByEmail(services.db.read, "form", verifiedEmail);
  // A stranger may have been banned with the address.
  if (byEmail && hasSignedUp(byEmail) && !(isUnconfirmed(byEmail) && byEmail.bannedAt !== null))
    return ok(byEmail);
  if (isSmsGateway(verifiedEmail)) return fail("sms_gateway");
  return storeAccount(services, verifiedEmail, proof, visitor);
}

interface Entry {
  type: AttemptType;
  /** Whether the identity is new to the account. */
  joins: boolean;
}

async function entryTo(db: Reader, account: Account, identity: Identity): Promise<Result<Entry>> {
  if (account.erasedAt !== null) return fail("provider_failed");
  if (!hasSignedUp(account))
    return (await isTaken(db, account))
      ? fail("provider_failed")
      : ok({ type: "registration", joins: true });
  const subject = await findSubject(db, account.id, identity.issuer);
  if (subject === identity.subject) return ok({ type: "login", joins: false });
  // The provider has given the address to somebody else.
  if (subject !== null) return fail("other_identity");
  // Anyone can sign up with another's email, and would keep a password to the owner's account.
  if (account.emailProvedAt === null) return fail("email_not_proved");
  return ok({ type: "login", joins: true });
}

/** A first visit is a registration, and each later one a login. */
export const logInWithProvider = (
  services: Services,
  profile: Profile,
  collected: Collected,
  visitor: Visitor,
): Promise<Result<NextStep>> =>
  recordingFailure(services, () => tryLogin(services, profile, collected, visitor));

async function tryLogin(
  services: Services,
  profile: Profile,
  { radarSession, fingerprint, proof = "" }: Collected,
  visitor: Visitor,
): Promise<Result<NextStep>> {
  const { identity } = profile;
  const found = await accountFor(services, profile, proof, visitor);
  if (!found.ok) return found;
  const account = found.value;
  const entry = await entryTo(services.db.read, account, identity);
  if (!entry.ok) return entry;
  const { type, joins } = entry.value;

  const email = (type === "registration" ? profile.verifiedEmail : account.email) ?? "";
  const client = { ...visitor, fingerprint };
  const { facts, trail } = await assess(services, type, account, { email, radarSession }, client);
  const assessment = { facts: { ...facts, emailProved: type === "registration" }, trail };
  return commitAttempt(services, assessment, async (tx, attempt) => {
    // The account may have been signed up, or erased, while we waited for Stripe.
    const latest = await entryTo(tx, await getAccount(tx, account.id), identity);
    if (!latest.ok || latest.value.type !== type) {
      await recordOutcome(tx, attempt.id, "superseded", services.now());
      return latest.ok ? fail("provider_failed") : latest;
    }
    const admission = { attempt, visitor, passwordHash: null, identity: joins ? identity : null };
    return enforce(services, tx, admission);
  });
}
