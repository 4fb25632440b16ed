/** Keeps codes and mailed links from serving as a mail bomb. Whatever queues such a mail asks `takeMail` first. */
import type { Reader, Tx } from "@/db/connection";
import { isFirstAtMailbox } from "@/db/queries/accounts/links";
import { setMeta } from "@/db/queries/system/meta";
import {
  clearThrottles,
  giveBack,
  hasRoom,
  take,
  type Throttle,
} from "@/db/queries/system/throttles";
import { isSmsGateway } from "@/lib/notify/mail/sms-gateways";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { domainOf, nameOf, withoutTag } from "@/lib/risk/mail/domains";
import { mailboxOf } from "@/lib/risk/mail/mailbox";
import type { Services } from "@/lib/services";
import {
  fewSignUpCodes,
  unansweredConfirmations,
  unansweredMails,
  unansweredSignUpCodes,
  type MailKind,
} from "./throttles";
import { readUsualRates, sourcesOf } from "./usual-rate";

/** For a code, pass its attempt. */
export interface MailRequest {
  type: MailKind;
  accountId: string;
  email: string;
  /** Of whoever asked for the mail. */
  ip: string | null;
}

/**
 * Anyone can open accounts under aliases of a stranger's mailbox. They share one count, and the
 * mailbox's first account has its own, which they can't use up.
 */
async function mailboxThrottles(
  db: Reader,
  { type, accountId, email, ip }: MailRequest,
): Promise<Throttle[]> {
  // A `+tag` goes even at example.com, since this count links nobody.
  const mailbox = mailboxOf(`${withoutTag(nameOf(email))}@${domainOf(email)}`);
  const isFirst =
    (type === "login" || type === "reset") && (await isFirstAtMailbox(db, accountId, mailbox));
  return unansweredMails(type, isFirst ? accountId : mailbox, ip);
}

async function sharedThrottles(
  services: Services,
  db: Reader,
  request: MailRequest,
): Promise<Throttle[]> {
  // A flood of sign-ups must not keep anyone from the account that they have.
  if (request.type === "login" || request.type === "reset") return [];
  const sources = sourcesOf(request);
  const usual = await readUsualRates(services, db, sources);
  if (request.type === "confirmation") return unansweredConfirmations(sources, usual);
  const askedForFew = await hasRoom(db, fewSignUpCodes(sources), services.now());
  return unansweredSignUpCodes(sources, usual, askedForFew);
}

/** Counts one mail as unanswered, or says why it may not be sent. */
export async function takeMail(
  services: Services,
  tx: Tx,
  request: MailRequest,
): Promise<Result<null>> {
  if (isSmsGateway(request.email)) return fail("sms_gateway");
  const now = services.now();
  const own = await mailboxThrottles(tx, request);
  const shared = await sharedThrottles(services, tx, request);
  if (await take(tx, [...own, ...shared], now)) return ok(null);
  if (!(await hasRoom(tx, own, now))) return fail("too_many_codes");
  if (request.type !== "confirmation") await setMeta(tx, "code_refused_at", String(now));
  return fail("codes_unavailable");
}

/** The mailbox's owner has answered, so the `sent` mails of this request were wanted, and no longer count. */
export async function answerMail(
  services: Services,
  tx: Tx,
  request: MailRequest,
  sent = 1,
): Promise<void> {
  const own = await mailboxThrottles(tx, request);
  // In one call, which takes its locks in the order that `takeMail` does.
  await giveBack(tx, [...own, ...(await sharedThrottles(services, tx, request))], sent);
  await clearThrottles(tx, own);
}
