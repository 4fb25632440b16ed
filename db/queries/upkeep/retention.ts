/** Forgets network addresses, browsers, callers' metadata, and what Stripe and the mail server replied. Each step does a little, and says whether there is more. */
import { and, eq, inArray, isNotNull, lt, notInArray, or, sql } from "drizzle-orm";
import type { SQLiteColumn, SQLiteTable } from "drizzle-orm/sqlite-core";
import type { Database, Tx } from "@/db/connection";
import { lock, ownerOf, readLocked } from "@/db/locks";
import { readCursor } from "@/db/paging";
import { updateAccount } from "@/db/queries/accounts/accounts";
import { listCasesOf, lockRingOf, updateCase } from "@/db/queries/cases/cases";
import { findRing, updateRing } from "@/db/queries/cases/rings";
import { deletePacks } from "@/db/queries/stripe/call-packs";
import { getMeta, setMeta } from "@/db/queries/system/meta";
import { must } from "@/db/rows";
import {
  attempts,
  backtestChanges,
  callPacks,
  deliveries,
  jobs,
  links,
  paymentEvaluations,
  sessions,
  stripeCalls,
} from "@/db/schema";
import { networkOf, prefixOf } from "@/lib/platform/network";
import { redactor } from "@/lib/platform/redact";
import { browserHashOf } from "@/lib/risk/fingerprint";
import type { LinkKind } from "@/lib/risk/vocabulary";

const BATCH = 200;
/** Each takes several queries, and logins wait meanwhile. */
const ATTEMPTS_AT_ONCE = 25;

/** These are made of the address or the browser, or count only together with one of them. */
export const FORGOTTEN_LINKS: LinkKind[] = ["network", "prefix", "provider", "browser", "series"];

const CURSOR = lock.row("retention");

/** The reason for withholding credit, and a ring's ties, quote the findings. */
async function forgetOnAccount(
  tx: Tx,
  accountId: string,
  redact: <T>(value: T) => T,
): Promise<void> {
  const { creditReason, ringId } = must(await lockRingOf(tx, accountId));
  if (creditReason) await updateAccount(tx, accountId, redact({ creditReason }));
  const ring = ringId && (await findRing(tx, ringId));
  if (ring) await updateRing(tx, ring.id, redact({ ties: ring.ties }));
}

/** Findings and explanations quote the address and the user agent, so those go with them. */
async function forgetAttempts(tx: Tx, before: number): Promise<boolean> {
  const from = readCursor(await getMeta(tx, "retention_cursor")) ?? { rank: 0, id: "" };
  const rows = await readLocked(
    tx,
    () =>
      tx
        .select()
        .from(attempts)
        .where(
          and(
            sql`(${attempts.createdAt}, ${attempts.id}) > (${from.rank}, ${from.id})`,
            lt(attempts.createdAt, before),
          ),
        )
        .orderBy(attempts.createdAt, attempts.id)
        .limit(ATTEMPTS_AT_ONCE),
    (found) => found.flatMap(ownerOf),
  );
  for (const {
    id,
    accountId,
    type,
    ip,
    userAgent,
    fingerprint,
    evidence,
    circumstances,
    explanation,
    caseId,
    createdAt,
  } of rows) {
    const browser = browserHashOf(fingerprint);
    // A finding has the user agent in quotes. Bare, it could be any word, such as a rule's name.
    const redact = redactor([
      ip,
      ip && networkOf(ip),
      ip && prefixOf(networkOf(ip)),
      userAgent && `“${userAgent}”`,
      browser && `browser:${browser}`,
      // Bare, a short one could be any word too.
      browser && browser.length >= 8 ? browser : null,
    ]);
    await tx
      .update(attempts)
      .set({
        ...redact({ evidence, circumstances, explanation }),
        ip: null,
        userAgent: null,
        referrer: null,
        fingerprint: null,
        metadata: null,
        codeMails: null,
      })
      .where(eq(attempts.id, id));
    await tx
      .delete(links)
      .where(
        and(
          eq(links.accountId, accountId),
          inArray(links.kind, FORGOTTEN_LINKS),
          eq(links.attemptId, id),
        ),
      );
    // A ring's earlier member got its case after its own attempt.
    const mayHaveCase = caseId !== null || type === "registration";
    for (const { id, summary, findings, basis, effects } of mayHaveCase
      ? await listCasesOf(tx, accountId)
      : [])
      await updateCase(tx, id, redact({ summary, findings, basis, effects }));
    if (type === "registration") await forgetOnAccount(tx, accountId, redact);
    await setMeta(tx, "retention_cursor", `${createdAt}.${id}`);
  }
  return rows.length === ATTEMPTS_AT_ONCE;
}

/** Has the next pass go back to this time, for attempts that were stored after it had passed theirs. */
export async function rewindRetention(tx: Tx, time: number): Promise<void> {
  await tx.locking.add([CURSOR]);
  const cursor = readCursor(await getMeta(tx, "retention_cursor"));
  if (cursor && cursor.rank >= time) await setMeta(tx, "retention_cursor", `${time}.att_0`);
}

type Dated = SQLiteTable & { id: SQLiteColumn; createdAt: SQLiteColumn };

export async function* forget(db: Database, before: number): AsyncGenerator<void> {
  while (await db.write((tx) => forgetAttempts(tx, before), [CURSOR])) yield;

  /** The search is a long read, since it may pass over many rows. */
  async function* inBatches(
    table: Dated,
    wanted: ReturnType<typeof and>,
    work: (tx: Tx, chosen: ReturnType<typeof inArray>) => Promise<unknown>,
    size = BATCH,
  ): AsyncGenerator<void> {
    for (;;) {
      const rows = await db.longRead
        .select({ id: table.id })
        .from(table)
        .where(and(lt(table.createdAt, before), wanted))
        .limit(size);
      if (rows.length === 0) return;
      const ids = rows.map(({ id }) => id);
      await db.write((tx) => work(tx, inArray(table.id, ids)), [lock.archive]);
      yield;
    }
  }
  for (const table of [stripeCalls, backtestChanges, paymentEvaluations])
    yield* inBatches(table, undefined, (tx, chosen) => tx.delete(table).where(chosen));
  // A pack has hundreds of calls.
  yield* inBatches(callPacks, undefined, deletePacks, 1);
  const underWay = db.longRead
    .select({ id: jobs.subject })
    .from(jobs)
    .where(eq(jobs.state, "pending"));
  yield* inBatches(deliveries, notInArray(deliveries.id, underWay), (tx, chosen) =>
    tx.delete(deliveries).where(chosen),
  );
  yield* inBatches(
    sessions,
    or(isNotNull(sessions.ip), isNotNull(sessions.userAgent)),
    (tx, chosen) => tx.update(sessions).set({ ip: null, userAgent: null }).where(chosen),
  );
}
