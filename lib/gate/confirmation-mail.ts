/** The mail that asks a sign-up which needed no code to confirm its address. */
import type { Reader, Tx } from "@/db/connection";
import { findAccount, isUnconfirmed, type Account } from "@/db/queries/accounts/accounts";
import { addJob } from "@/db/queries/system/jobs";
import { takeMail, type MailRequest } from "@/lib/auth/mail-limits";
import { sign, unsign } from "@/lib/auth/signing";
import { deliver } from "@/lib/notify/mail/deliver";
import { confirmationMail } from "@/lib/notify/mail/templates";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { DAY } from "@/lib/platform/time";
import type { JobHandler, Services } from "@/lib/services";

const LINK_DAYS = 7;

export async function queueConfirmation(
  services: Services,
  tx: Tx,
  request: Omit<MailRequest, "type">,
): Promise<Result<null>> {
  const mail = await takeMail(services, tx, { ...request, type: "confirmation" });
  if (!mail.ok) return fail("too_many_confirmations");
  await addJob(tx, "mail_confirmation", request.accountId, services.now());
  return ok(null);
}

/** The account that a link is for, while the link lasts and the account has the address. */
export async function accountOfLink(
  { secret, now }: Services,
  db: Reader,
  token: string,
): Promise<Account | null> {
  const [accountId = "", expiresAt] = unsign(secret, "confirm", token)?.split("~") ?? [];
  const account = Number(expiresAt) > now() ? await findAccount(db, accountId) : null;
  return account?.emailKey ? account : null;
}

export const mailConfirmationJob: JobHandler = {
  concurrency: 4,
  async run(services, job) {
    const { db, now, secret, config } = services;
    const account = await findAccount(db.read, job.subject);
    if (!account?.email || !isUnconfirmed(account) || account.bannedAt !== null) return;
    const token = sign(secret, "confirm", `${account.id}~${now() + LINK_DAYS * DAY}`);
    const mail = confirmationMail(`${config.appUrl}/confirm?token=${token}`, LINK_DAYS);
    return deliver(services, account.email, mail);
  },
};
