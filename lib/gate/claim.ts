/** An address belongs to whoever proves it. They get an account of their own, and nothing of the one that had it. */
import type { Reader, Tx } from "@/db/connection";
import { lock, readLocked } from "@/db/locks";
import {
  findAccountByEmail,
  getAccount,
  hasSignedUp,
  isUnconfirmed,
  updateAccount,
  type Account,
} from "@/db/queries/accounts/accounts";
import { addClaimant, listClaimants } from "@/db/queries/accounts/claims";
import { listDeviceIds } from "@/db/queries/accounts/links";
import { closeResets } from "@/db/queries/accounts/password-resets";
import { endSessions } from "@/db/queries/accounts/sessions";
import { listInForce } from "@/db/queries/cases/restrictions";
import { addAudit } from "@/db/queries/operators/audit";
import { addJob } from "@/db/queries/system/jobs";

/** Whether the account may be another person's than this device's. Nobody sheds a ban from its own device. */
export async function mayBeStrangers(
  db: Reader,
  account: Account,
  deviceId: string,
): Promise<boolean> {
  if (hasSignedUp(account) && !isUnconfirmed(account)) return false;
  return !(await listDeviceIds(db, account.id)).includes(deviceId);
}

/** What a reviewer did to the account would be the next sign-up's too. */
async function isInTheWay(db: Reader, account: Account, deviceId: string): Promise<boolean> {
  const isHeld =
    account.bannedAt !== null ||
    (!hasSignedUp(account) && (await listInForce(db, account.id)).length > 0);
  return isHeld && mayBeStrangers(db, account, deviceId);
}

/** The account on which this device's sign-up waits for the address. The caller holds the address's lock. */
export async function claimantFor(
  tx: Tx,
  email: string,
  deviceId: string,
  now: number,
): Promise<Account> {
  const claimants = await listClaimants(tx, email);
  // The oldest first, so that a device that has been banned finds that ban again.
  for (const claimant of claimants.toReversed())
    if (!(await isInTheWay(tx, claimant, deviceId))) return claimant;
  return addClaimant(tx, email, now);
}

/** The account that a sign-up is an attempt on, where `holder` has its address. */
export async function accountBeside(
  tx: Tx,
  holder: Account,
  { email, deviceId }: { email: string; deviceId: string },
  now: number,
): Promise<Account> {
  if (!(await isInTheWay(tx, holder, deviceId))) return holder;
  return claimantFor(tx, email, deviceId, now);
}

/** Whether a sign-up on this account comes too late: it is complete, or the address has been proved by another. */
export async function isTaken(db: Reader, account: Account): Promise<boolean> {
  if (hasSignedUp(account) || account.emailLostAt !== null) return true;
  const { claimedEmailKey: claimed } = account;
  const holder = claimed === null ? null : await findAccountByEmail(db, "form", claimed);
  return holder !== null && hasSignedUp(holder) && !isUnconfirmed(holder);
}

/** The account keeps its ban, debts, devices and cards, and nobody can log in to it again. */
export async function giveUpAddress(
  tx: Tx,
  { id, kind, emailKey }: Account,
  now: number,
): Promise<void> {
  await updateAccount(tx, id, {
    emailKey: null,
    claimedEmailKey: emailKey,
    passwordHash: null,
    emailLostAt: now,
  });
  await endSessions(tx, { accountId: id }, now);
  await closeResets(tx, id, now);
  if (kind === "form") await addJob(tx, "end_plan", id, now);
  await addAudit(
    tx,
    { actor: "A later sign-up", action: "address_taken_over", subject: id, accountId: id },
    now,
  );
}

/**
 * Gives the address to a sign-up that is being let in. Returns the other accounts that had it or
 * waited for it, whose codes must no longer work. The caller holds the mailbox's lock.
 */
export async function takeAddress(
  tx: Tx,
  accountId: string,
  email: string,
  now: number,
): Promise<Account[]> {
  const rivals = (await listClaimants(tx, email)).filter(({ id }) => id !== accountId);
  const { claimedEmailKey } = await getAccount(tx, accountId);
  if (claimedEmailKey === null) return rivals;
  const holder = await readLocked(
    tx,
    () => findAccountByEmail(tx, "form", email),
    ({ id }) => [lock.account(id)],
  );
  const emailKey = holder?.emailKey ?? claimedEmailKey;
  if (holder) await giveUpAddress(tx, holder, now);
  await updateAccount(tx, accountId, { emailKey, claimedEmailKey: null });
  return holder ? [holder, ...rivals] : rivals;
}
