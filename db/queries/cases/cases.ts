import { and, desc, eq, inArray, sql } from "drizzle-orm";
import type { Lock, Reader, Tx } from "@/db/connection";
import { lock, readLocked } from "@/db/locks";
import { finder, inserter, prepared, updater } from "@/db/prepared";
import { findAccount, type Account } from "@/db/queries/accounts/accounts";
import { first } from "@/db/rows";
import { attempts, caseNotes, cases, restrictions, scans } from "@/db/schema";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { newId } from "@/lib/platform/ids";
import { roughWorth } from "@/lib/platform/money";
import type { Finding } from "@/lib/risk/facts";
import { weight } from "@/lib/risk/findings";
import type { Suspicion } from "@/lib/risk/suspicion";
import { SCORED_LEVELS, SEVERITIES, type ScoredLevel } from "@/lib/risk/vocabulary";

export type Case = typeof cases.$inferSelect;

const BASIS_AT_MOST = 1000;

/** Sums are compared by what they are worth. One of unknown worth comes after the others, and before no money. */
export function priorityOf({
  amount,
  currency,
  severity,
}: Pick<Case, "amount" | "currency" | "severity">): number {
  const worth = amount && currency ? Math.max(roughWorth({ amount, currency }) ?? 0, 1) : 0;
  return worth * SEVERITIES.length + severity;
}

/** Each open case with money at risk has at least this priority. */
export const PRIORITY_OF_MONEY = SEVERITIES.length;

const rank = (level: ScoredLevel | null): number => (level ? SCORED_LEVELS.indexOf(level) : -1);

/** The strongest of each rule, and of equals the newest. */
function joinFindings(known: Finding[], fresh: Finding[]): Finding[] {
  const all = [...fresh, ...known].sort((a, b) => weight(b) - weight(a));
  return all.filter((finding) => all.find(({ rule }) => rule === finding.rule) === finding);
}

const insertCase = inserter(cases);

/** Locks the ring that the account is in, so that no merge of rings passes it by. Returns the account. */
export const lockRingOf = (tx: Tx, accountId: string): Promise<Account | null> =>
  readLocked(
    tx,
    () => findAccount(tx, accountId),
    ({ ringId }) => (ringId ? [lock.ring(ringId)] : []),
  );

/** Opens a case, or adds to the one that is open for this account and kind. */
export async function addEvidence(
  tx: Tx,
  accountId: string,
  { kind, riskLevel, summary, severity, findings, basis }: Suspicion,
  now: number,
): Promise<{ id: string; opened: boolean }> {
  const open = await findOpenCase(tx, accountId, kind);
  if (!open) {
    const id = newId("case");
    const evidence = { kind, riskLevel, summary, severity, findings, basis };
    const account = kind === "multi_accounting" ? await lockRingOf(tx, accountId) : null;
    await insertCase(tx, {
      id,
      accountId,
      ...evidence,
      priority: priorityOf({ amount: null, currency: null, severity }),
      ringId: account?.ringId,
      status: "open",
      createdAt: now,
      updatedAt: now,
    });
    return { id, opened: true };
  }
  const levelsUp = rank(riskLevel) - rank(open.riskLevel);
  await tx
    .update(cases)
    .set({
      ...((severity - open.severity || levelsUp) >= 0 && {
        severity,
        summary,
        priority: priorityOf({ ...open, severity }),
      }),
      ...(levelsUp > 0 && { riskLevel }),
      findings: joinFindings(open.findings, findings),
      basis: [...new Set([...basis, ...open.basis])].slice(0, BASIS_AT_MOST),
      updatedAt: now,
    })
    .where(eq(cases.id, open.id));
  return { id: open.id, opened: false };
}

export const findCase = finder(cases, cases.id);

export const locksOfCase = ({ accountId, ringId }: Pick<Case, "accountId" | "ringId">): Lock[] => [
  lock.account(accountId),
  ...(ringId ? [lock.ring(ringId)] : []),
];

/** Those of the cases that exist, with their accounts and rings locked. */
export const lockCases = (tx: Tx, ids: string[]): Promise<Case[]> =>
  readLocked(
    tx,
    async () =>
      (await allInTransaction(ids.map((id) => findCase(tx, id)))).filter((row) => row !== null),
    (found) => found.flatMap(locksOfCase),
  );

/** Says whether it was still open. */
export async function resolveOpenCase(
  tx: Tx,
  id: string,
  resolution: Pick<Case, "verdict" | "note" | "resolvedBy" | "resolvedAt">,
): Promise<boolean> {
  const open = and(eq(cases.id, id), eq(cases.status, "open"));
  return (
    (
      await tx
        .update(cases)
        .set({ ...resolution, status: "resolved" })
        .where(open)
        .returning({ id: cases.id })
    ).length > 0
  );
}

const ofAccount = eq(cases.accountId, sql.placeholder("accountId"));

/** Not bound, or SQLite would compile a prepared query again each time, to see whether a partial index fits. */
export const isOpen = sql`${cases.status} = 'open'`;

const openCase = prepared((db: Reader) =>
  db
    .select()
    .from(cases)
    .where(and(ofAccount, eq(cases.kind, sql.placeholder("kind")), isOpen))
    .prepare(),
);

export async function findOpenCase(
  db: Reader,
  accountId: string,
  kind: Case["kind"],
): Promise<Case | null> {
  return first(await openCase(db).execute({ accountId, kind }));
}

/** The open cases that rest on this piece of evidence. It reads every open case, so it is for rare work. */
export async function listOpenCasesOn(db: Reader, key: string): Promise<Case[]> {
  const alike = await db
    .select()
    .from(cases)
    .where(and(eq(cases.status, "open"), sql`${cases.basis} like ${`%${key}%`}`));
  return alike.filter(({ basis }) => basis.includes(key));
}

const update = updater(cases);

export async function updateCase(tx: Tx, id: string, change: Partial<Case>): Promise<void> {
  await update(tx, id, change);
}

const newestCases = prepared((db: Reader) =>
  db.select().from(cases).where(ofAccount).orderBy(desc(cases.createdAt)).limit(200).prepare(),
);

/** The account's cases, newest first. */
export async function listCasesOf(db: Reader, accountId: string): Promise<Case[]> {
  return newestCases(db).execute({ accountId });
}

export async function unassignCases(tx: Tx, assignee: string): Promise<void> {
  await tx
    .update(cases)
    .set({ assignee: null })
    .where(and(eq(cases.status, "open"), eq(cases.assignee, assignee)));
}

export type Note = typeof caseNotes.$inferSelect;

export async function addNote(tx: Tx, note: Omit<Note, "id">): Promise<void> {
  await tx.insert(caseNotes).values({ id: newId("note"), ...note });
}

export function listNotes(db: Reader, caseIds: string[]): Promise<Note[]> {
  return db
    .select()
    .from(caseNotes)
    .where(inArray(caseNotes.caseId, caseIds))
    .orderBy(caseNotes.id);
}

/** For a case that is merged into another. */
export async function moveEvidence(tx: Tx, from: string, into: string): Promise<void> {
  for (const table of [attempts, scans, restrictions])
    await tx.update(table).set({ caseId: into }).where(eq(table.caseId, from));
}
