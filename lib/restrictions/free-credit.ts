/** The one way to withhold or grant an account's free credit, so that the app always hears of it. */
import type { Tx } from "@/db/connection";
import {
  getAccount,
  isUnconfirmed,
  updateAccount,
  type Account,
} from "@/db/queries/accounts/accounts";
import { getPolicy } from "@/db/queries/evidence/policies";
import { addJob } from "@/db/queries/system/jobs";
import type { CreditRecord } from "@/db/schema";
import { announce } from "@/lib/notify/webhooks";
import { freeCreditOf, isUndecided, needsReviewer } from "@/lib/risk/credit-policy";
import type { CreditState } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";

export const creditRecordOf = ({
  credit,
  creditReason,
  creditChangedAt,
  creditSetBy,
}: Account): CreditRecord => ({ credit, creditReason, creditChangedAt, creditSetBy });

/** Stores the record as it is given, and mails nobody. Says whether `free_credit` changed. */
export async function putCredit(
  services: Services,
  tx: Tx,
  account: Account,
  record: CreditRecord,
): Promise<boolean> {
  await updateAccount(tx, account.id, record);
  const free_credit = freeCreditOf(record.credit);
  if (free_credit === freeCreditOf(account.credit)) return false;
  const data = { customer: account.customer, external_id: account.externalId, free_credit };
  await announce(services, tx, () => Promise.resolve({ type: "free_credit.changed", data }));
  return true;
}

/** Sets the state, whatever it was. `by` is the operator or key, where one decided it. Returns the time. */
export async function setCredit(
  services: Services,
  tx: Tx,
  accountId: string,
  credit: CreditState,
  reason: string,
  by: string | null = null,
): Promise<number> {
  const now = services.now();
  const account = await getAccount(tx, accountId);
  const record = { credit, creditReason: reason, creditChangedAt: now, creditSetBy: by };
  const changed = await putCredit(services, tx, account, record);
  // Only good news is mailed, since a whole farm is withheld at once.
  if (changed && freeCreditOf(credit) === "granted" && account.kind === "form")
    await addJob(tx, "mail_credit", accountId, now);
  return now;
}

/**
 * Withholds it on evidence, and says whether that changed it. Credit that a card earned, a reviewer
 * approved or an earlier release gave, stays. A Customer that only a scan has met took none here.
 */
export async function withholdCredit(
  services: Services,
  tx: Tx,
  accountId: string,
  reason: string,
): Promise<boolean> {
  const { credit, kind } = await getAccount(tx, accountId);
  if (!isUndecided(credit) || kind === "scan") return false;
  if ((await getPolicy(tx)).policy.multi_accounting.mode === "monitor") return false;
  await setCredit(services, tx, accountId, "withheld", reason);
  return true;
}

const EARNED = "It saved a card that no other account has used.";

const UNCONFIRMED = "The policy withholds it until the address is confirmed.";

const cardEarns = (account: Account): boolean =>
  account.cardCheck === "own" && !needsReviewer(account);

/** Grants withheld credit if the account has a card of its own, and nothing else is in the way. */
export async function earnCredit(services: Services, tx: Tx, accountId: string): Promise<void> {
  const account = await getAccount(tx, accountId);
  if (account.credit !== "withheld" || !cardEarns(account)) return;
  const { freeCredit, multi_accounting } = (await getPolicy(tx)).policy;
  if (freeCredit.needsConfirmation && multi_accounting.mode === "enforce" && isUnconfirmed(account))
    await setCredit(services, tx, accountId, "unconfirmed", UNCONFIRMED);
  else await setCredit(services, tx, accountId, "earned", EARNED);
}

/** For evidence that comes late, when the account may have saved its card already. */
export async function withholdUnlessEarned(
  services: Services,
  tx: Tx,
  accountId: string,
  reason: string,
): Promise<void> {
  const account = await getAccount(tx, accountId);
  if (!cardEarns(account)) await withholdCredit(services, tx, accountId, reason);
  else if (account.credit === "granted") await setCredit(services, tx, accountId, "earned", EARNED);
}

/** Withholds credit that nothing else is against, until `creditOnConfirmation`. */
export async function withholdUntilConfirmed(
  services: Services,
  tx: Tx,
  accountId: string,
): Promise<void> {
  if ((await getAccount(tx, accountId)).credit === "granted")
    await setCredit(services, tx, accountId, "unconfirmed", UNCONFIRMED);
}

export async function creditOnConfirmation(
  services: Services,
  tx: Tx,
  accountId: string,
): Promise<void> {
  const account = await getAccount(tx, accountId);
  if (account.credit !== "unconfirmed") return;
  if (cardEarns(account)) await setCredit(services, tx, accountId, "earned", EARNED);
  else await setCredit(services, tx, accountId, "granted", "It confirmed its address.");
}

/** From the weakest claim to the strongest. Null is an account from before credit could be withheld. */
const PRECEDENCE = ["granted", "unconfirmed", "withheld", "earned", null, "approved"];

/** When two accounts prove to be one, a reviewer's last word stands, or else the stronger claim. */
export async function mergeCredit(
  services: Services,
  tx: Tx,
  account: Account,
  merged: Account,
): Promise<void> {
  const decidedAt = ({ creditSetBy, creditChangedAt }: Account): number =>
    creditSetBy === null ? 0 : (creditChangedAt ?? 0);
  const lead =
    decidedAt(merged) - decidedAt(account) ||
    PRECEDENCE.indexOf(merged.credit) - PRECEDENCE.indexOf(account.credit);
  if (lead > 0) await putCredit(services, tx, account, creditRecordOf(merged));
}
