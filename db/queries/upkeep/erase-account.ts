/** Erases an account's own rows. Logins wait for these writes, so each statement goes by an index. */
import { and, eq, inArray, isNull, or } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { Tx } from "@/db/connection";
import type { Account } from "@/db/queries/accounts/accounts";
import { untallyFindings } from "@/db/queries/attempts/tallies";
import { listCasesOf, updateCase } from "@/db/queries/cases/cases";
import { findRing, updateRing } from "@/db/queries/cases/rings";
import { deletePackedCalls } from "@/db/queries/stripe/call-packs";
import * as t from "@/db/schema";
import { lowerCase } from "@/lib/platform/email";
import { ERASED } from "@/lib/platform/redact";

/** A verdict keeps the credit's earlier reason, for an undo. */
async function eraseEarlierReasons(tx: Tx, accountId: string): Promise<void> {
  for (const { id, effects } of await listCasesOf(tx, accountId)) {
    if (!effects?.credit) continue;
    const before = { ...effects.credit.before, creditReason: null };
    await updateCase(tx, id, { effects: { ...effects, credit: { ...effects.credit, before } } });
  }
}

/** A ring's ties are its other members' too, so they go with the last of them. */
async function eraseTiesOfEmptyRing(tx: Tx, ringId: string): Promise<void> {
  const unerased = and(eq(t.accounts.ringId, ringId), isNull(t.accounts.erasedAt));
  const [member] = await tx.select({ id: t.accounts.id }).from(t.accounts).where(unerased).limit(1);
  const ring = member ? null : await findRing(tx, ringId);
  if (!ring) return;
  const kinds = [...new Set(ring.ties.map(({ kind }) => kind))];
  await updateRing(tx, ringId, {
    ties: kinds.map((kind) => ({ kind, label: ERASED, key: `${kind}:${ERASED}` })),
  });
}

export async function eraseCalls(tx: Tx, subjects: string[]): Promise<void> {
  await tx.delete(t.stripeCalls).where(inArray(t.stripeCalls.subject, subjects));
  await tx.delete(t.paymentEvaluations).where(inArray(t.paymentEvaluations.id, subjects));
  await deletePackedCalls(tx, subjects);
}

/** The account stays, with its money and its decisions, and nothing that says whose it was. */
export async function eraseAccount(
  tx: Tx,
  { id: accountId, credit, ringId }: Account,
  emails: string[],
  now: number,
): Promise<void> {
  const own = (table: { accountId: SQLiteColumn }): ReturnType<typeof eq> =>
    eq(table.accountId, accountId);
  const attempts = tx.select({ id: t.attempts.id }).from(t.attempts).where(own(t.attempts));
  const scans = tx.select({ id: t.scans.id }).from(t.scans).where(own(t.scans));
  const card = { cardBrand: null, cardLast4: null };
  const names = {
    email: null,
    emailKey: null,
    customerEmail: null,
    externalId: null,
    passwordHash: null,
    emailProvedAt: null,
    unprovedSince: null,
    claimedEmailKey: null,
  };
  await tx
    .update(t.accounts)
    .set({
      ...names,
      ...card,
      cardCheck: null,
      creditReason: null,
      // If another app names its Customer again, that sign-up is judged like any other.
      credit: credit === "withheld" ? credit : "granted",
      erasedAt: now,
    })
    .where(eq(t.accounts.id, accountId));
  await untallyFindings(tx, accountId);
  await tx
    .update(t.attempts)
    .set({
      email: ERASED,
      explanation: ERASED,
      ip: null,
      userAgent: null,
      referrer: null,
      fingerprint: null,
      metadata: null,
      warnings: null,
      codeMails: null,
      deviceId: null,
      radarSession: null,
      evidence: null,
      circumstances: null,
      policyDecision: null,
    })
    .where(own(t.attempts));
  await tx
    .update(t.scans)
    .set({ ...card, evidence: null })
    .where(own(t.scans));
  await tx
    .update(t.cases)
    .set({ summary: ERASED, findings: [], basis: [], note: null })
    .where(own(t.cases));
  await tx
    .update(t.restrictions)
    .set({ reason: ERASED, liftReason: null })
    .where(own(t.restrictions));
  await tx
    .update(t.audit)
    .set({ subject: accountId, before: null, after: null })
    .where(own(t.audit));
  await tx
    .update(t.challenges)
    .set({ deviceId: null })
    .where(inArray(t.challenges.attemptId, attempts));
  await tx
    .update(t.passwordResets)
    .set({ closedAt: now, usedOnDevice: null })
    .where(own(t.passwordResets));
  await tx
    .delete(t.caseNotes)
    .where(
      inArray(t.caseNotes.caseId, tx.select({ id: t.cases.id }).from(t.cases).where(own(t.cases))),
    );
  await tx
    .delete(t.backtestChanges)
    .where(
      and(
        inArray(t.backtestChanges.backtestId, tx.select({ id: t.backtests.id }).from(t.backtests)),
        or(inArray(t.backtestChanges.id, attempts), inArray(t.backtestChanges.id, scans)),
      ),
    );
  await eraseEarlierReasons(tx, accountId);
  if (ringId) await eraseTiesOfEmptyRing(tx, ringId);
  for (const table of [t.sessions, t.identities, t.replacedIds, t.links])
    await tx.delete(table).where(own(table));
  await tx
    .delete(t.listEntries)
    .where(
      and(eq(t.listEntries.kind, "email"), inArray(t.listEntries.value, emails.map(lowerCase))),
    );
}
