import {
  and,
  desc,
  eq,
  gt,
  gte,
  inArray,
  isNotNull,
  isNull,
  ne,
  or,
  sql,
  type SQL,
} from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { finder, inserter, prepared } from "@/db/prepared";
import type { Account } from "@/db/queries/accounts/accounts";
import { first, must, only } from "@/db/rows";
import { accounts, attempts, listEntries, type CodeMail } from "@/db/schema";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import type { FailureReason } from "@/lib/risk/vocabulary";
import { tallyAttempt } from "./tallies";

export type Attempt = typeof attempts.$inferSelect;
export type NewAttempt = typeof attempts.$inferInsert;

/** No policy decided an imported attempt, and Stripe never hears of it. Whatever measures traffic leaves it out. */
export const isNotImported = (): SQL | undefined =>
  or(isNull(attempts.unscoredReason), ne(attempts.unscoredReason, "imported"));

export const wasScoredLate = ({ evaluatedAt, createdAt }: Attempt): boolean =>
  evaluatedAt !== null && evaluatedAt > createdAt;

const insertAttempt = inserter(attempts);

export async function addAttempt(tx: Tx, attempt: NewAttempt): Promise<Attempt> {
  const [added] = await allInTransaction([
    insertAttempt(tx, attempt),
    tallyAttempt(tx, null, attempt),
  ]);
  return added;
}

export async function getAttempt(db: Reader, id: string): Promise<Attempt> {
  return must(await findAttempt(db, id));
}

/** For a `since` of moments ago: it passes over every attempt from then on. */
export async function findNewestAttemptOn(
  db: Reader,
  deviceId: string,
  since: number,
): Promise<Attempt | null> {
  return first(
    await db
      .select()
      .from(attempts)
      .where(and(gte(attempts.createdAt, since), eq(attempts.deviceId, deviceId)))
      .orderBy(desc(attempts.createdAt), desc(attempts.id))
      .limit(1),
  );
}

export async function hasDecisionSince(db: Reader, time: number): Promise<boolean> {
  const later = and(gt(attempts.createdAt, time), isNotNull(attempts.decision), isNotImported());
  return (await db.select({ id: attempts.id }).from(attempts).where(later).limit(1)).length > 0;
}

export async function updateAttempt(
  tx: Tx,
  id: string,
  change: Partial<NewAttempt>,
): Promise<Attempt> {
  const before = await getAttempt(tx, id);
  return tallyAttempt(
    tx,
    before,
    only(await tx.update(attempts).set(change).where(eq(attempts.id, id)).returning()),
  );
}

export async function setCodeMails(tx: Tx, id: string, codeMails: CodeMail[]): Promise<void> {
  await tx.update(attempts).set({ codeMails }).where(eq(attempts.id, id));
}

/** An attempt has one outcome. Returns null if it had it already. */
export async function setOutcome(
  tx: Tx,
  id: string,
  result: "success" | FailureReason,
  now: number,
): Promise<Attempt | null> {
  const outcome =
    result === "success"
      ? { outcome: result }
      : { outcome: "failed" as const, failureReason: result };
  const ended = first(
    await tx
      .update(attempts)
      .set({ ...outcome, outcomeAt: now })
      .where(and(eq(attempts.id, id), isNull(attempts.outcome)))
      .returning(),
  );
  return ended && tallyAttempt(tx, { ...ended, outcome: null }, ended);
}

export const findAttempt = finder(attempts, attempts.id);

export type AccountStatus = Pick<
  Account,
  "bannedAt" | "pardonedAt" | "codeWaiver" | "credit" | "claimedEmailKey"
> & {
  hasLists: boolean;
  isStored: boolean;
};

const accountStatus = prepared((db: Reader) =>
  db
    .select({
      bannedAt: accounts.bannedAt,
      pardonedAt: accounts.pardonedAt,
      codeWaiver: accounts.codeWaiver,
      credit: accounts.credit,
      claimedEmailKey: accounts.claimedEmailKey,
      hasLists: sql`exists (select 1 from ${listEntries})`.mapWith(Boolean),
      isStored:
        sql`exists (select 1 from ${attempts} twin where twin.id = ${sql.placeholder("id")})`.mapWith(
          Boolean,
        ),
    })
    .from(accounts)
    .where(eq(accounts.id, sql.placeholder("accountId")))
    .prepare(),
);

/** The few facts that every decision needs beside its evidence, in one query. */
export async function getAccountStatus(
  db: Reader,
  { id, accountId }: Pick<Attempt, "id" | "accountId">,
): Promise<AccountStatus> {
  return only(await accountStatus(db).execute({ id, accountId }));
}

export async function findPendingSignal(db: Reader, evaluation: string): Promise<Attempt | null> {
  return first(
    await db
      .select()
      .from(attempts)
      .where(and(eq(attempts.evaluation, evaluation), eq(attempts.unscoredReason, "pending"))),
  );
}

export async function hasWithheldSignUp(db: Reader, caseId: string): Promise<boolean> {
  const match = and(
    eq(attempts.caseId, caseId),
    eq(attempts.type, "registration"),
    eq(attempts.freeCredit, "withheld"),
  );
  return (await db.select({ id: attempts.id }).from(attempts).where(match).limit(1)).length > 0;
}

export async function hasSucceededOn(
  db: Reader,
  accountId: string,
  deviceId: string,
): Promise<boolean> {
  const match = and(
    eq(attempts.accountId, accountId),
    eq(attempts.deviceId, deviceId),
    isNotNull(attempts.decision),
    eq(attempts.outcome, "success"),
  );
  return (await db.select({ id: attempts.id }).from(attempts).where(match).limit(1)).length > 0;
}

/** Whether this attempt's device has been let in since. Anyone's success ends a sign-up at our form. */
export async function hasSucceededSince(
  db: Reader,
  { accountId, deviceId, type, byApi, createdAt }: Attempt,
): Promise<boolean> {
  const onAny = deviceId === null || (type === "registration" && !byApi);
  const match = and(
    eq(attempts.accountId, accountId),
    onAny ? undefined : eq(attempts.deviceId, deviceId),
    gt(attempts.outcomeAt, createdAt),
    eq(attempts.outcome, "success"),
  );
  return (await db.select({ id: attempts.id }).from(attempts).where(match).limit(1)).length > 0;
}

export async function findNewestChallenged(
  db: Reader,
  accountId: string,
  since: number,
): Promise<Attempt | null> {
  const match = and(
    eq(attempts.accountId, accountId),
    gte(attempts.createdAt, since),
    eq(attempts.decision, "challenge"),
  );
  const newestFirst = [desc(attempts.createdAt), desc(attempts.id)];
  return first(
    await db
      .select()
      .from(attempts)
      .where(match)
      .orderBy(...newestFirst)
      .limit(1),
  );
}

/** Whether the account has ever been let in, and else whether a sign-up of its was stopped. */
export async function getEntry(
  db: Reader,
  accountId: string,
): Promise<"let_in" | "stopped" | null> {
  const has = async (...conditions: SQL[]): Promise<boolean> => {
    const match = and(eq(attempts.accountId, accountId), ...conditions);
    return (await db.select({ id: attempts.id }).from(attempts).where(match).limit(1)).length > 0;
  };
  if (await has(eq(attempts.outcome, "success"))) return "let_in";
  const stopped = inArray(attempts.decision, ["challenge", "block"]);
  return (await has(eq(attempts.type, "registration"), stopped)) ? "stopped" : null;
}
