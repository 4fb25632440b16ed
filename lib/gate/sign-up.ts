import { lock } from "@/db/locks";
import {
  addAccount,
  findAccountByEmail,
  getAccount,
  hasSignedUp,
  type Account,
} from "@/db/queries/accounts/accounts";
import { take } from "@/db/queries/system/throttles";
import { checkChosenPassword } from "@/lib/auth/common-passwords";
import { hashPassword } from "@/lib/auth/passwords";
import { signUps } from "@/lib/auth/throttles";
import type { Visitor } from "@/lib/auth/visitor";
import { isSmsGateway } from "@/lib/notify/mail/sms-gateways";
import { cleanEmail, emailKey } from "@/lib/platform/email";
import { fail, ok, type Result } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";
import { enforce, type NextStep } from "./admit";
import { assess, commitAttempt, type Submission } from "./attempt";
import { accountBeside, isTaken } from "./claim";
import { recordingFailure } from "./decision-failures";
import { recordOutcome } from "./outcome";
import { checkSurge } from "./surge";

interface SignUp extends Submission {
  /** A proof of work, if the form was asked for one. */
  proof?: string;
}

export const signUp = (
  services: Services,
  submission: SignUp,
  visitor: Visitor,
): Promise<Result<NextStep>> =>
  recordingFailure(services, () => trySignUp(services, submission, visitor));

/** The account is stored first, because its id is what makes its Customer the only one. */
export async function storeAccount(
  services: Services,
  email: string,
  proof: string,
  visitor: Visitor,
): Promise<Result<Account>> {
  const { db, now } = services;
  const takeTurn = await checkSurge(services, { email, ip: visitor.ip, proof });
  if (!takeTurn) return fail("proof_needed");
  return db.write(
    async (tx) => {
      if (!(await takeTurn(tx))) return fail("proof_needed");
      if (!(await take(tx, signUps(email, visitor), now()))) return fail("too_many_signups");
      const known = await findAccountByEmail(tx, "form", email);
      if (!known) return ok(await addAccount(tx, "form", email, now()));
      return ok(await accountBeside(tx, known, { email, ...visitor }, now()));
    },
    [lock.name(emailKey(email))],
  );
}

async function trySignUp(
  services: Services,
  submission: SignUp,
  visitor: Visitor,
): Promise<Result<NextStep>> {
  const { now } = services;
  const email = cleanEmail(submission.email);
  // Such an account could never get a code or a reset link.
  if (isSmsGateway(email)) return fail("sms_gateway");
  const unfit = await checkChosenPassword(submission.password, email);
  if (unfit) return fail(unfit);
  const stored = await storeAccount(services, email, submission.proof ?? "", visitor);
  if (!stored.ok) return stored;
  const account = stored.value;
  if (hasSignedUp(account)) return fail("email_taken");

  const [assessment, passwordHash] = await Promise.all([
    assess(services, "registration", account, submission, {
      ...visitor,
      fingerprint: submission.fingerprint,
    }),
    hashPassword(submission.password),
  ]);
  return commitAttempt(services, assessment, async (tx, attempt) => {
    // Another tab may have finished this sign-up while we waited for Stripe.
    if (await isTaken(tx, await getAccount(tx, account.id))) {
      await recordOutcome(tx, attempt.id, "superseded", now());
      return fail("email_taken");
    }
    return enforce(services, tx, { attempt, visitor, passwordHash });
  });
}
