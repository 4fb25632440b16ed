/** Finds or makes the account that another app's attempt is about. */
import type { Lock, Reader, Tx } from "@/db/connection";
import { eachAccount, lock, readLocked, REPEATABLE } from "@/db/locks";
import {
  addAccount,
  findAccountByCustomer,
  findAccountByDeletedCustomer,
  findAccountByEmail,
  findAccountByEmailAlone,
  findAccountByExternalId,
  findAccountByFormerCustomer,
  getAccount,
  updateAccount,
  type Account,
} from "@/db/queries/accounts/accounts";
import { hasMark } from "@/db/queries/accounts/links";
import {
  findAccountByReplacedCustomer,
  noteReplacement,
} from "@/db/queries/accounts/replaced-customers";
import {
  addReplacedId,
  deleteReplacedId,
  findAccountByReplacedId,
} from "@/db/queries/accounts/replaced-ids";
import type { Attempt } from "@/db/queries/attempts/attempts";
import { findPendingPrepayment } from "@/db/queries/billing/prepayments";
import { listInForce } from "@/db/queries/cases/restrictions";
import { setMeta } from "@/db/queries/system/meta";
import { mergeScanAccount } from "@/db/queries/upkeep/merge-accounts";
import { announceCase } from "@/lib/cases/open-case";
import { cleanEmail, emailKey } from "@/lib/platform/email";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { announceAccess } from "@/lib/restrictions/announce";
import { mergeCredit } from "@/lib/restrictions/free-credit";
import type { Services } from "@/lib/services";
import { giveUpAddress } from "./claim";
import { followsStrangers } from "./earlier-sign-ups";

/** It has an email or an `externalId`, or both. */
export interface Identity {
  email: string | null;
  externalId: string | null;
  customer: string | null;
}

/** Whether a sign-up must not be given the account that its email finds. */
type Avoids = (db: Reader, account: Account) => Promise<boolean>;

/** Gives the account the named Customer, with all that a scan has stored about it. */
export async function adopt(
  services: Services,
  tx: Tx,
  account: Account,
  customer: string,
  scanned: Account | null,
): Promise<Account> {
  const now = services.now();
  if (account.customer)
    await setMeta(
      tx,
      "link_lost",
      JSON.stringify({ at: now, from: account.customer, to: customer }),
    );
  await noteReplacement(tx, account, customer);
  const closedCases = scanned ? await mergeScanAccount(tx, scanned.id, account.id, now) : [];
  const {
    cardCheck = null,
    paymentMethod = null,
    cardBrand = null,
    cardLast4 = null,
    balance = 0,
    syncedAt = null,
  } = scanned ?? {};
  const bannedAt = account.bannedAt ?? scanned?.bannedAt ?? null;
  const adopted = await updateAccount(tx, account.id, {
    customer,
    bannedAt,
    cardCheck,
    paymentMethod,
    cardBrand,
    cardLast4,
    balance,
    syncedAt,
  });
  if (scanned) await mergeCredit(services, tx, adopted, scanned);
  for (const id of closedCases) await announceCase(services, tx, "case.resolved", id);
  if (bannedAt !== null || (await listInForce(tx, account.id)).length > 0)
    await announceAccess(services, tx, account.id);
  return getAccount(tx, account.id);
}

/** An email never finds an account that has another `external_id` than the one sent. */
async function findByEmail(db: Reader, { email, externalId }: Identity): Promise<Account | null> {
  if (!email) return null;
  return externalId ? findAccountByEmailAlone(db, email) : findAccountByEmail(db, "api", email);
}

/** The account, if it is known and just as the caller describes it. */
async function findUnchanged(db: Reader, identity: Identity): Promise<Account | null> {
  const { email, externalId, customer } = identity;
  const account = await (externalId
    ? findAccountByExternalId(db, externalId)
    : findByEmail(db, identity));
  const same =
    account !== null &&
    (email === null || cleanEmail(email) === account.email) &&
    (customer === null || [account.customer, account.deletedCustomer].includes(customer));
  return same ? account : null;
}

/** The accounts that have, or have had, one of the names. */
async function listHolders(db: Reader, identity: Identity): Promise<Account[]> {
  const { externalId, customer } = identity;
  const holders = await Promise.all([
    findByEmail(db, identity),
    ...(externalId
      ? [findAccountByExternalId(db, externalId), findAccountByReplacedId(db, externalId)]
      : []),
    ...(customer
      ? [findAccountByCustomer(db, customer), findAccountByFormerCustomer(db, customer)]
      : []),
  ]);
  return holders.filter((holder) => holder !== null);
}

const isBound = async (db: Reader, { id }: Account): Promise<boolean> =>
  (await hasMark(db, id)) || (await listInForce(db, id)).length > 0;

/**
 * A replaced Customer is free for another account, since it may have been named by mistake. But not
 * while its account is banned, in debt or restricted: it would take its invoices along.
 */
async function findHolder(db: Reader, customer: string): Promise<Account | null> {
  const current = await findAccountByCustomer(db, customer);
  const earlier = current ? null : await findAccountByReplacedCustomer(db, customer);
  if (!earlier) return current;
  return (await isBound(db, earlier)) ? earlier : null;
}

/** Gives the account the names that the caller sent. One that was left out stays as it is. */
async function rename(tx: Tx, account: Account, sent: Identity): Promise<Account> {
  const externalId = sent.externalId ?? account.externalId;
  // An account that has no `external_id` is known by its email, so no second such account may have it.
  const rival = sent.email && !externalId ? await findAccountByEmailAlone(tx, sent.email) : null;
  const email =
    !sent.email || (rival && rival.id !== account.id) ? account.email : cleanEmail(sent.email);
  if (email === account.email && externalId === account.externalId) return account;
  if (account.externalId && account.externalId !== externalId)
    await addReplacedId(tx, account.externalId, account.id);
  const key = email && emailKey(email);
  // The stored key may also hold the spelling that tells the account from another with its address.
  const isSameAddress = key === (account.email && emailKey(account.email));
  // An erased account that the caller names again, by its Customer, is someone's again.
  const names = {
    email,
    emailKey: isSameAddress ? account.emailKey : key,
    externalId,
    erasedAt: null,
  };
  return updateAccount(tx, account.id, names);
}

async function unlessAvoided(
  tx: Tx,
  account: Account | null,
  avoids: Avoids,
  now: number,
): Promise<Account | null> {
  if (!account || !(await avoids(tx, account))) return account;
  await giveUpAddress(tx, account, now);
  return null;
}

/** By `external_id`, then Customer, then email. An email is never matched with another kind of account. */
async function resolve(
  services: Services,
  tx: Tx,
  identity: Identity,
  avoids: Avoids,
): Promise<Result<Account>> {
  const { email, externalId, customer: named } = identity;
  // A caller may go on naming a Customer that has been deleted. It finds its account, and replaces nothing.
  const former = named ? await findAccountByDeletedCustomer(tx, named) : null;
  const customer = former ? null : named;
  const holder = customer ? await findHolder(tx, customer) : null;
  const scanned = holder?.kind === "scan" ? holder : null;
  const current = externalId ? await findAccountByExternalId(tx, externalId) : null;
  // A replaced id is free again just as a replaced Customer is, so that its user sheds nothing.
  const earlier = externalId && !current ? await findAccountByReplacedId(tx, externalId) : null;
  const known =
    current ??
    (earlier && (await isBound(tx, earlier)) ? earlier : null) ??
    (scanned ? null : holder) ??
    (former?.kind === "api" ? former : null) ??
    (await unlessAvoided(tx, await findByEmail(tx, identity), avoids, services.now()));
  if (holder && !scanned && holder.id !== known?.id) return fail("customer_taken");
  if (
    known &&
    scanned &&
    (await findPendingPrepayment(tx, known.id)) &&
    (await findPendingPrepayment(tx, scanned.id))
  )
    return fail("customer_taken");

  if (externalId && earlier) await deleteReplacedId(tx, externalId);
  const found = known ?? (await addAccount(tx, "api", email, services.now(), externalId));
  // An account from our own form keeps its email, which is also its login.
  const account = found.kind === "api" ? await rename(tx, found, identity) : found;
  return ok(
    customer && account.customer !== customer
      ? await adopt(services, tx, account, customer, scanned)
      : account,
  );
}

export const locksOfNames = ({ email, externalId, customer }: Identity): Lock[] =>
  [email && emailKey(email), externalId, customer].flatMap((name) => (name ? lock.name(name) : []));

/** Most accounts are unchanged, and need no commit, or are new, and need no lock but their names'. */
export async function resolveApiAccount(
  services: Services,
  identity: Identity & Pick<Attempt, "id" | "type" | "deviceId">,
): Promise<Result<Account>> {
  const { db } = services;
  // A stranger who was banned for a sign-up with this email, and never let in, must not keep its owner out.
  const avoids: Avoids = async (reader, { id: accountId, bannedAt, externalId }) =>
    bannedAt !== null &&
    externalId === null &&
    identity.type === "registration" &&
    followsStrangers(reader, { ...identity, accountId });
  const known = await findUnchanged(db.read, identity);
  if (known && !(await avoids(db.read, known))) return ok(known);
  return db.write(
    async (tx) => {
      const { email, externalId, customer } = identity;
      const holders = await readLocked(tx, () => listHolders(tx, identity), eachAccount);
      if (holders.length === 0 && !customer)
        return ok(await addAccount(tx, "api", email, services.now(), externalId));
      return resolve(services, tx, identity, avoids);
    },
    locksOfNames(identity),
    REPEATABLE,
  );
}
