import {
  and,
  eq,
  getTableColumns,
  gte,
  inArray,
  isNotNull,
  isNull,
  lt,
  type SQL,
} from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { equals, paginate, type Listing, type Position } from "@/db/paging";
import type { Account } from "@/db/queries/accounts/accounts";
import { isNotImported, type Attempt } from "@/db/queries/attempts/attempts";
import { SCORE_STEP } from "@/db/queries/attempts/measures";
import type { Run } from "@/db/queries/scans/runs";
import type { Scan } from "@/db/queries/scans/scans";
import {
  accounts,
  attempts,
  prepayments,
  restrictions,
  runs,
  scans,
  subscriptions,
} from "@/db/schema";
import { normalAddress } from "@/lib/platform/network";
import type {
  AccountKind,
  AttemptType,
  Decision,
  FreeCredit,
  Outcome,
  RestrictionKind,
  RiskLevel,
  RunState,
  RunTrigger,
  ScanStatus,
  ScoredLevel,
} from "@/lib/risk/vocabulary";
import { firedOn, type ByRule } from "./findings";
import { matches, readTerm, type Search } from "./matching";
import { scansNextInvoice } from "./money";
import { isWithheldInRing, stoppedUsage } from "./savings";

export type Filter<Fields> = Position & { [Name in keyof Fields]?: Fields[Name] | null };

/** All that a list shows of an account. The rest of its row, the password's hash above all, stays here. */
export interface Owner {
  accountEmail: string | null;
  accountCustomer: string | null;
  externalId: string | null;
}
export const owner = {
  accountEmail: accounts.email,
  accountCustomer: accounts.customer,
  externalId: accounts.externalId,
};

export type AttemptRow = Attempt & Owner;
export type AttemptFilter = Filter<
  {
    id: string;
    case: string;
    account: string;
    q: Search;
    since: number;
    until: number;
    /** Where a step of the score histogram begins. */
    score: number;
    type: AttemptType;
    decision: Decision;
    credit: FreeCredit;
    level: ScoredLevel | "unscored";
    outcome: Outcome | "pending";
    only: "no_extra_step";
  } & ByRule
>;

async function attemptMatches(db: Reader, search?: Search | null): Promise<SQL | undefined> {
  const term = await readTerm(db, search);
  if (!term) return undefined;
  const { text } = term;
  const ip = normalAddress(text);
  if (ip) return eq(attempts.ip, ip);
  if (/^rse_\w+$/.test(text)) return eq(attempts.radarSession, text);
  const onDevice = and(eq(attempts.deviceId, text), isNotNull(attempts.decision));
  // Beside an `or`, SQLite would read all of each account's attempts, and not just the newest.
  const [used] = await db.select({ id: attempts.id }).from(attempts).where(onDevice).limit(1);
  const ids = [attempts.id, attempts.evaluation];
  return matches(db, term, attempts.accountId, ids, used && onDevice);
}

/** The last step takes in 100. */
const scoreIn = (from: number): SQL | undefined =>
  and(
    gte(attempts.score, from),
    from + SCORE_STEP < 100 ? lt(attempts.score, from + SCORE_STEP) : undefined,
  );

export async function listAttempts(
  db: Reader,
  filter: AttemptFilter,
): Promise<Listing<AttemptRow>> {
  const asksWhatWeDid = filter.decision ?? filter.only ?? filter.level ?? filter.score;
  const filters = [
    // Neither Radar nor a policy has seen an imported attempt.
    (asksWhatWeDid ?? null) === null ? undefined : isNotImported(),
    ...firedOn(attempts.evidence, filter),
    equals(attempts.id, filter.id),
    equals(attempts.caseId, filter.case),
    equals(attempts.accountId, filter.account),
    await attemptMatches(db, filter.q),
    filter.since ? gte(attempts.createdAt, filter.since) : undefined,
    filter.until ? lt(attempts.createdAt, filter.until) : undefined,
    typeof filter.score === "number" ? scoreIn(filter.score) : undefined,
    equals(attempts.type, filter.type),
    equals(attempts.decision, filter.decision),
    filter.only ? inArray(attempts.decision, ["allow", "review"]) : undefined,
    equals(attempts.freeCredit, filter.credit),
    filter.level === "unscored"
      ? and(isNull(attempts.riskLevel), isNotNull(attempts.decision))
      : equals(attempts.riskLevel, filter.level),
    filter.outcome === "pending"
      ? isNull(attempts.outcome)
      : equals(attempts.outcome, filter.outcome),
  ];
  return paginate(attempts, filter, filters, (where, order, limit) =>
    db
      .select({ ...getTableColumns(attempts), ...owner })
      .from(attempts)
      .innerJoin(accounts, eq(accounts.id, attempts.accountId))
      .where(where)
      .orderBy(...order)
      .limit(limit),
  );
}

export type ScanRow = Scan & Owner;
export type ScanFilter = Filter<
  {
    id: string;
    case: string;
    account: string;
    q: Search;
    run: string;
    status: ScanStatus;
    level: RiskLevel;
    since: number;
    currency: string;
    only: "next_invoices" | "usage_stopped";
  } & ByRule
>;

export async function listScans(db: Reader, filter: ScanFilter): Promise<Listing<ScanRow>> {
  const ofNextInvoices = db
    .select({ id: scans.id })
    .from(subscriptions)
    .innerJoin(scans, scansNextInvoice);
  const filters = [
    filter.only === "next_invoices" ? inArray(scans.id, ofNextInvoices) : undefined,
    filter.only === "usage_stopped" ? stoppedUsage(db) : undefined,
    filter.since ? gte(scans.createdAt, filter.since) : undefined,
    equals(scans.currency, filter.currency),
    ...firedOn(scans.evidence, filter),
    equals(scans.id, filter.id),
    equals(scans.caseId, filter.case),
    await matches(db, filter.q, scans.accountId, [scans.id, scans.subscription, scans.evaluation]),
    equals(scans.accountId, filter.account),
    equals(scans.runId, filter.run),
    equals(scans.status, filter.status),
    equals(scans.riskLevel, filter.level),
  ];
  return paginate(scans, filter, filters, (where, order, limit) =>
    db
      .select({ ...getTableColumns(scans), ...owner })
      .from(scans)
      .innerJoin(accounts, eq(accounts.id, scans.accountId))
      .where(where)
      .orderBy(...order)
      .limit(limit),
  );
}

export type RunFilter = Filter<{ state: RunState; trigger: RunTrigger }>;

export function listRuns(db: Reader, filter: RunFilter): Promise<Listing<Run>> {
  const filters = [equals(runs.state, filter.state), equals(runs.trigger, filter.trigger)];
  return paginate(runs, filter, filters, (where, order, limit) =>
    db
      .select()
      .from(runs)
      .where(where)
      .orderBy(...order)
      .limit(limit),
  );
}

export type AccountRow = Pick<
  Account,
  "id" | "kind" | "createdAt" | "bannedAt" | "cardBrand" | "cardLast4"
> &
  Owner & { restrictions: RestrictionKind[] };
export type AccountFilter = Filter<{
  id: string;
  ids: string[];
  q: Search;
  kind: AccountKind;
  restriction: RestrictionKind | "banned";
  prepaidSince: number;
  since: number;
  only: "withheld_in_a_ring";
}>;

export async function listAccounts(
  db: Reader,
  filter: AccountFilter,
): Promise<Listing<AccountRow>> {
  const inForce = isNull(restrictions.liftedAt);
  const holders = db
    .select({ id: restrictions.accountId })
    .from(restrictions)
    .where(and(inForce, equals(restrictions.kind, filter.restriction)));
  const filters = [
    equals(accounts.id, filter.id),
    filter.ids ? inArray(accounts.id, filter.ids) : undefined,
    await matches(db, filter.q, accounts.id, []),
    equals(accounts.kind, filter.kind),
    filter.since ? gte(accounts.createdAt, filter.since) : undefined,
    filter.only ? isWithheldInRing : undefined,
    filter.restriction === "banned"
      ? isNotNull(accounts.bannedAt)
      : filter.restriction
        ? inArray(accounts.id, holders)
        : undefined,
    filter.prepaidSince
      ? inArray(
          accounts.id,
          db
            .select({ id: prepayments.accountId })
            .from(prepayments)
            .where(gte(prepayments.paidAt, filter.prepaidSince)),
        )
      : undefined,
  ];
  const { id, kind, createdAt, bannedAt, cardBrand, cardLast4 } = accounts;
  const listing = await paginate(accounts, filter, filters, (where, order, limit) =>
    db
      .select({ id, kind, createdAt, bannedAt, cardBrand, cardLast4, ...owner })
      .from(accounts)
      .where(where)
      .orderBy(...order)
      .limit(limit),
  );
  const current = await db
    .selectDistinct({ accountId: restrictions.accountId, kind: restrictions.kind })
    .from(restrictions)
    .where(
      and(
        inForce,
        inArray(
          restrictions.accountId,
          listing.rows.map((row) => row.id),
        ),
      ),
    );
  const restrictionsOf = (account: string): RestrictionKind[] =>
    current.filter(({ accountId }) => accountId === account).map((restriction) => restriction.kind);
  return {
    ...listing,
    rows: listing.rows.map((row) => ({ ...row, restrictions: restrictionsOf(row.id) })),
  };
}
