/** A reset of an account's password gives no session: the next login passes the gate like any other. */
import type { Reader, Tx } from "@/db/connection";
import { lock, NO_LOCK, readLocked } from "@/db/locks";
import {
  findAccountByEmail,
  getAccount,
  hasSignedUp,
  updateAccount,
  type Account,
} from "@/db/queries/accounts/accounts";
import {
  addReset,
  closeResets,
  findOpenReset,
  spendReset,
  type PasswordReset,
} from "@/db/queries/accounts/password-resets";
import { endSessions } from "@/db/queries/accounts/sessions";
import { addJob } from "@/db/queries/system/jobs";
import { clearThrottles, take } from "@/db/queries/system/throttles";
import { inEvenTime } from "@/lib/auth/check-login";
import { checkChosenPassword } from "@/lib/auth/common-passwords";
import { answerMail, takeMail } from "@/lib/auth/mail-limits";
import { hashPassword } from "@/lib/auth/passwords";
import { sign, unsign } from "@/lib/auth/signing";
import { failedLogins, resetRequests, wrongLoginCodes } from "@/lib/auth/throttles";
import type { Visitor } from "@/lib/auth/visitor";
import { deliver } from "@/lib/notify/mail/deliver";
import { isSmsGateway } from "@/lib/notify/mail/sms-gateways";
import { resetMail } from "@/lib/notify/mail/templates";
import { newId } from "@/lib/platform/ids";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { MINUTE } from "@/lib/platform/time";
import type { JobHandler, Services } from "@/lib/services";
import { voidChallenges, type NextStep } from "./admit";
import type { Submission } from "./attempt";
import { mayBeStrangers } from "./claim";
import { recordingFailure } from "./decision-failures";
import { locksOfProof } from "./judge-with-proof";
import { proveEmail } from "./proof";
import { presumeMaker, takeOver, type Maker } from "./take-over";

const LINK_MINUTES = 30;

/** Answers alike whether or not the email has an account. */
export const requestReset = (
  services: Services,
  email: string,
  visitor: Visitor,
): Promise<Result<null>> =>
  inEvenTime(() => queueReset(services, email, visitor), { evenIfOk: true });

async function queueReset(
  services: Services,
  email: string,
  visitor: Visitor,
): Promise<Result<null>> {
  const { db, now } = services;
  if (isSmsGateway(email)) return fail("sms_gateway");
  return db.write(async (tx) => {
    if (!(await take(tx, resetRequests(visitor), now()))) return fail("too_many_resets");
    const account = await readLocked(
      tx,
      () => findAccountByEmail(tx, "form", email),
      ({ id }) => [lock.account(id)],
    );
    if (!account || !hasSignedUp(account)) return ok(null);
    const request = { type: "reset", accountId: account.id, email, ip: visitor.ip } as const;
    if ((await takeMail(services, tx, request)).ok) {
      const id = newId("pwr");
      await addReset(tx, {
        id,
        accountId: account.id,
        createdAt: now(),
        expiresAt: now() + LINK_MINUTES * MINUTE,
      });
      await addJob(tx, "mail_reset", id, now());
    }
    return ok(null);
  }, NO_LOCK);
}

async function resetOf(
  { secret, now }: Services,
  db: Reader,
  token: string,
): Promise<PasswordReset | null> {
  const id = unsign(secret, "reset", token);
  return id === null ? null : findOpenReset(db, id, now());
}

export interface ResetView {
  /** Set if the account may be a stranger's, so that the page has to ask who made it. */
  question: { signedUpAt: number; presumed: Maker | null } | null;
}

async function questionAbout(
  db: Reader,
  account: Account,
  { deviceId }: Visitor,
): Promise<ResetView["question"]> {
  const { unprovedSince: signedUpAt } = account;
  if (signedUpAt === null || !(await mayBeStrangers(db, account, deviceId))) return null;
  return { signedUpAt, presumed: await presumeMaker(db, account) };
}

/** Null for a link that doesn't work. */
export async function viewReset(
  services: Services,
  token: string,
  visitor: Visitor,
): Promise<ResetView | null> {
  const { read } = services.db;
  const reset = await resetOf(services, read, token);
  if (!reset) return null;
  return { question: await questionAbout(read, await getAccount(read, reset.accountId), visitor) };
}

/** What the form sends where it has asked who made the account. */
interface Answer extends Partial<Pick<Submission, "radarSession" | "fingerprint">> {
  maker?: Maker;
}

/** Returns the next step if this began a new account, and else null. */
export async function resetPassword(
  services: Services,
  token: string,
  password: string,
  visitor: Visitor,
  { maker, radarSession = "", fingerprint }: Answer = {},
): Promise<Result<NextStep | null>> {
  const { db, now } = services;
  const open = await resetOf(services, db.read, token);
  if (!open) return fail("reset_link_spent");
  const holder = await getAccount(db.read, open.accountId);
  const unfit = await checkChosenPassword(password, holder.email ?? "");
  if (unfit) return fail(unfit);
  const question = await questionAbout(db.read, holder, visitor);
  const madeBy = question ? (maker ?? question.presumed) : "me";
  if (madeBy === null) return fail("reset_whose");
  const passwordHash = await hashPassword(password);
  if (madeBy === "me") return setPassword(services, holder, token, passwordHash, visitor);
  const spendLink = async (tx: Tx): Promise<boolean> => {
    await tx.locking.add([lock.account(holder.id)]);
    const reset = await resetOf(services, tx, token);
    if (reset) await closeResets(tx, reset.accountId, now());
    return reset !== null;
  };
  return recordingFailure(services, () =>
    takeOver(services, { holder, passwordHash, radarSession, fingerprint, spendLink }, visitor),
  );
}

function setPassword(
  services: Services,
  holder: Account,
  token: string,
  passwordHash: string,
  visitor: Visitor,
): Promise<Result<null>> {
  return services.db.write(
    async (tx) => {
      const now = services.now();
      // Looked up again, since the link may have been used while we were hashing.
      const reset = await resetOf(services, tx, token);
      if (!reset) return fail("reset_link_spent");
      const { id: accountId, email } = await getAccount(tx, reset.accountId);
      await spendReset(tx, reset, visitor.deviceId, now);
      await updateAccount(tx, accountId, { passwordHash });
      await proveEmail(services, tx, accountId);
      await endSessions(tx, { accountId }, now);
      await voidChallenges(tx, accountId, now);
      await clearThrottles(tx, [
        ...failedLogins("account", email ?? "", visitor, true),
        ...wrongLoginCodes(accountId),
      ]);
      // The login codes too, which whoever had the old password may have used up.
      for (const type of ["reset", "login"] as const)
        await answerMail(services, tx, { type, accountId, email: email ?? "", ip: visitor.ip });
      return ok(null);
    },
    locksOfProof({ accountId: holder.id, email: holder.email }),
  );
}

export const mailResetJob: JobHandler = {
  concurrency: 4,
  async run(services, job) {
    const { db, now, secret, config } = services;
    const reset = await findOpenReset(db.read, job.subject, now());
    const email = reset && (await getAccount(db.read, reset.accountId)).email;
    if (!email) return;
    const link = `${config.appUrl}/reset?token=${sign(secret, "reset", reset.id)}`;
    return deliver(services, email, resetMail(link, LINK_MINUTES));
  },
};
