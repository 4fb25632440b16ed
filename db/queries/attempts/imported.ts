/** The queries of an import, which deal with many rows at once. */
import { and, between, eq, inArray, isNotNull, or, sql } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { bare, bulkFinder, bulkInserter, prepared } from "@/db/prepared";
import type { Account } from "@/db/queries/accounts/accounts";
import { accounts, attempts, replacedCustomers } from "@/db/schema";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import type { Attempt } from "./attempts";

export type ImportedAccount = Pick<
  Account,
  "id" | "email" | "emailKey" | "customerEmail" | "externalId" | "customer" | "createdAt"
>;

/** Their credit is null, so that no evidence withholds it. */
export const addImportedAccounts = bulkInserter<ImportedAccount>((tx, rows) =>
  tx
    .insert(accounts)
    .values(rows.map((row) => ({ ...bare(row), kind: sql`'api'`, balance: sql`0` })))
    .prepare(),
);

export type PastAttempt = Pick<
  Attempt,
  | "id"
  | "accountId"
  | "type"
  | "email"
  | "deviceId"
  | "ip"
  | "userAgent"
  | "fingerprint"
  | "score"
  | "createdAt"
  | "outcomeAt"
>;

// Written into the statement, since binding them for every row would take as long as storing it.
const IMPORTED = {
  byApi: sql`true`,
  radarSessionState: sql`'missing'`,
  evaluationApi: sql`'customer_evaluations'`,
  unscoredReason: sql`'imported'`,
  decision: sql`'allow'`,
  freeCredit: sql`'granted'`,
  explanation: sql`'Imported from a file. No policy decided it.'`,
  outcome: sql`'success'`,
  restricted: sql`false`,
};

/** They are in no tally, since the overview counts what Gatehouse decided. */
export const addImportedAttempts = bulkInserter<PastAttempt>((tx, rows) =>
  tx
    .insert(attempts)
    .values(rows.map((row) => ({ ...bare(row), ...IMPORTED })))
    .prepare(),
);

const NAMES = ["externalId", "customer", "deletedCustomer", "emailKey"] as const;

const searches = NAMES.map((name) => ({
  name,
  find: bulkFinder((db, values) =>
    db.select().from(accounts).where(inArray(accounts[name], values)).prepare(),
  ),
}));

/** The accounts of any kind that have one of these names, once for each that they have. */
export async function listAccountsNamed(
  db: Reader,
  names: Record<(typeof NAMES)[number], string[]>,
): Promise<Account[]> {
  return (await allInTransaction(searches.map(({ name, find }) => find(db, names[name])))).flat();
}

/** Those of these Customers that an account had before it was given another. */
export const listReplacedAmong = bulkFinder((db, customers) =>
  db
    .select({ customer: replacedCustomers.customer, account: accounts })
    .from(replacedCustomers)
    .innerJoin(accounts, eq(accounts.id, replacedCustomers.accountId))
    .where(inArray(replacedCustomers.customer, customers))
    .prepare(),
);

export type Sighting = Pick<Attempt, "type" | "deviceId" | "ip" | "createdAt">;

const ownAttempts = eq(attempts.accountId, sql.placeholder("accountId"));

const sightings = prepared((db: Reader) => {
  const { type, deviceId, ip, createdAt } = attempts;
  return db
    .select({ type, deviceId, ip, createdAt })
    .from(attempts)
    .where(and(ownAttempts, between(createdAt, sql.placeholder("from"), sql.placeholder("to"))))
    .prepare();
});

export const listSightings = async (
  db: Reader,
  accountId: string,
  from: number,
  to: number,
): Promise<Sighting[]> => sightings(db).execute({ accountId, from, to });

const signUp = prepared((db: Reader) =>
  db
    .select({ id: attempts.id })
    .from(attempts)
    .where(and(ownAttempts, eq(attempts.type, "registration")))
    .limit(1)
    .prepare(),
);

export const hasSignUp = async (db: Reader, accountId: string): Promise<boolean> =>
  (await signUp(db).execute({ accountId })).length > 0;

const ATTEMPTS_AT_ONCE = 2000;

const laterAttempts = prepared((db: Reader) => {
  const { id, accountId, type, email, deviceId, ip, userAgent, fingerprint, score } = attempts;
  const { createdAt, outcomeAt, unscoredReason, outcome, byApi } = attempts;
  const seen = { deviceId, ip, userAgent, fingerprint, score };
  return db
    .select({ id, accountId, type, email, ...seen, createdAt, outcomeAt, unscoredReason })
    .from(attempts)
    .where(
      and(
        sql`(${createdAt}, ${id}) > (${sql.placeholder("time")}, ${sql.placeholder("id")})`,
        isNotNull(attempts.decision),
        // A sign-up at our form that never succeeded may have been a stranger's.
        or(eq(byApi, true), eq(outcome, "success")),
      ),
    )
    .orderBy(createdAt, id)
    .limit(ATTEMPTS_AT_ONCE)
    .prepare();
});

/** The attempts of a period, live and imported, oldest first. Erased ones are among them, with nothing left to tie them. */
export async function* attemptsBetween(
  db: Reader,
  from: number,
  to: number,
): AsyncGenerator<(PastAttempt & Pick<Attempt, "unscoredReason">)[]> {
  for (let after = { time: from, id: "" }; after.time <= to;) {
    const page = await laterAttempts(db).execute(after);
    const last = page.at(-1);
    if (!last) return;
    yield page.filter(({ createdAt }) => createdAt <= to);
    after = { time: last.createdAt, id: last.id };
  }
}

/** Makes the account that a scan made for a Customer the account of that Customer's user. */
export async function claimScanAccount(
  tx: Tx,
  { id, credit }: Account,
  names: Pick<Account, "email" | "emailKey" | "externalId">,
): Promise<void> {
  await tx
    .update(accounts)
    .set({ ...names, kind: "api", credit: credit === "granted" ? null : credit })
    .where(eq(accounts.id, id));
}
