/** Erases an account, for an admin, for another app or for its owner. Only keyed hashes are left of who it was. */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { findAccount, hasSignedUp, type Account } from "@/db/queries/accounts/accounts";
import { listLinksOf } from "@/db/queries/accounts/links";
import { lockRingOf } from "@/db/queries/cases/cases";
import {
  addErased,
  addErasedUnproved,
  deleteErasedUntil,
  isRemembered,
} from "@/db/queries/evidence/erased-keys";
import { getPolicy } from "@/db/queries/evidence/policies";
import { readProof } from "@/db/queries/evidence/ties";
import { addAudit } from "@/db/queries/operators/audit";
import { eraseAccount, eraseCalls } from "@/db/queries/upkeep/erase-account";
import { listTraces } from "@/db/queries/upkeep/personal-data";
import {
  findDeliveriesNaming,
  findQuotes,
  redactQuotes,
  unnameDeliveries,
} from "@/db/queries/upkeep/quotes";
import { voidChallenges } from "@/lib/gate/admit";
import { fail, ok, type Failure, type Result } from "@/lib/platform/messages";
import { redactor } from "@/lib/platform/redact";
import { DAY } from "@/lib/platform/time";
import { yieldToRequests } from "@/lib/platform/yield-to-requests";
import type { Services } from "@/lib/services";

/** Logins wait for each of these writes. */
const ROWS_AT_ONCE = 50;

async function inBatches<Item>(
  { db }: Services,
  items: Item[],
  work: (tx: Tx, batch: Item[]) => Promise<void>,
): Promise<void> {
  for (let start = 0; start < items.length; start += ROWS_AT_ONCE) {
    await db.write((tx) => work(tx, items.slice(start, start + ROWS_AT_ONCE)), [lock.archive]);
    await yieldToRequests();
  }
}

async function leaveHashes({ secret, now }: Services, tx: Tx, account: Account): Promise<void> {
  // A sign-up that was never finished took no credit, and may have been a stranger's.
  if (account.kind === "form" && !hasSignedUp(account) && account.unprovedSince === null) return;
  if ((await getPolicy(tx)).policy.freeCredit.erasedDays === 0) return;
  const links = (await listLinksOf(tx, account.id)).filter(isRemembered);
  // So that a sign-up finds either the link or its hash.
  await tx.locking.add(links.map(({ key }) => lock.key(key)));
  for (const link of links) {
    const proof = link.kind === "mailbox" ? await readProof(tx, account.id, link.key) : "proved";
    if (proof === "proved") await addErased(tx, secret, [link], now());
    else if (proof === "in_use") await addErasedUnproved(tx, secret, link, now());
  }
}

/**
 * The account goes last, so that an erasure that was cut short can be done again. `object` is asked in
 * that last commit, and may still refuse.
 */
export async function erase(
  services: Services,
  accountId: string,
  actor: string,
  object?: (tx: Tx, account: Account) => Promise<Failure | null>,
): Promise<Result<null>> {
  const { db, now } = services;
  const known = await findAccount(db.read, accountId);
  if (!known) return fail("not_found");
  const { emails, subjects } = await listTraces(db.longRead, known);
  const redact = redactor(emails);
  await inBatches(services, subjects, eraseCalls);
  await inBatches(services, await findQuotes(db.longRead, emails), (tx, quotes) =>
    redactQuotes(tx, quotes, redact),
  );
  const { externalId } = known;
  if (externalId)
    await inBatches(services, await findDeliveriesNaming(db.longRead, externalId), (tx, ids) =>
      unnameDeliveries(tx, ids, externalId),
    );
  return db.write(
    async (tx) => {
      const account = await lockRingOf(tx, accountId);
      if (!account) return fail("not_found");
      const refusal = await object?.(tx, account);
      if (refusal) return refusal;
      await voidChallenges(tx, accountId, now());
      await leaveHashes(services, tx, account);
      await eraseAccount(tx, account, emails, now());
      await addAudit(tx, { actor, action: "account_erased", subject: accountId, accountId }, now());
      return ok(null);
    },
    [lock.account(accountId), lock.lists],
  );
}

export async function deleteLapsedHashes({ db, now }: Services): Promise<void> {
  const { erasedDays } = (await getPolicy(db.read)).policy.freeCredit;
  await db.write((tx) => deleteErasedUntil(tx, now() - erasedDays * DAY), [lock.row("tidy")]);
}
