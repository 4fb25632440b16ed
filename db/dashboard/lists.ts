import { and, eq, getTableColumns, inArray, isNull } from "drizzle-orm";
import type {
  AccountKind,
  AttemptType,
  Decision,
  Outcome,
  RestrictionKind,
  RiskLevel,
  RunState,
  RunTrigger,
  ScanStatus,
  ScoredLevel,
  Signal,
} from "@/lib/words";
import type { Account } from "../accounts";
import type { Attempt } from "../attempts";
import type { Case } from "../cases";
import type { Reader } from "../connection";
import type { Run } from "../runs";
import type { Scan } from "../scans";
import { accounts, attempts, cases, restrictions, runs, scans } from "../schema";
import { equals, matches, paginate, type Listing, type Position } from "./paging";

type Filter<Fields> = Position & { [Name in keyof Fields]?: Fields[Name] | null };

/** All that a list shows of an account. The rest of its row, the password's hash above all, stays here. */
interface Owner {
  accountEmail: string | null;
  accountCustomer: string | null;
}
const owner = { accountEmail: accounts.email, accountCustomer: accounts.customer };

export type AttemptRow = Attempt & Owner;
export type AttemptFilter = Filter<{
  id: string;
  case: string;
  q: string;
  type: AttemptType;
  decision: Decision;
  level: ScoredLevel | "unscored";
  outcome: Outcome | "pending";
}>;

export function listAttempts(db: Reader, filter: AttemptFilter): Promise<Listing<AttemptRow>> {
  const filters = [
    equals(attempts.id, filter.id),
    equals(attempts.caseId, filter.case),
    matches(db, filter.q, attempts.accountId, [attempts.id, attempts.evaluation]),
    equals(attempts.type, filter.type),
    equals(attempts.decision, filter.decision),
    filter.level === "unscored"
      ? isNull(attempts.riskLevel)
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
export type ScanFilter = Filter<{
  id: string;
  case: string;
  q: string;
  run: string;
  status: ScanStatus;
  level: RiskLevel;
}>;

export function listScans(db: Reader, filter: ScanFilter): Promise<Listing<ScanRow>> {
  const filters = [
    equals(scans.id, filter.id),
    equals(scans.caseId, filter.case),
    matches(db, filter.q, scans.accountId, [scans.id, scans.subscription, scans.evaluation]),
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

export type CaseRow = Case & Owner & Pick<Account, "externalId">;
export type CaseFilter = Filter<{
  id: string;
  q: string;
  status: Case["status"];
  kind: Signal;
  level: ScoredLevel;
}>;

export function listCases(db: Reader, filter: CaseFilter): Promise<Listing<CaseRow>> {
  const filters = [
    equals(cases.status, filter.status),
    equals(cases.id, filter.id),
    matches(db, filter.q, cases.accountId, [cases.id]),
    equals(cases.kind, filter.kind),
    equals(cases.riskLevel, filter.level),
  ];
  return paginate(cases, filter, filters, (where, order, limit) =>
    db
      .select({ ...getTableColumns(cases), ...owner, externalId: accounts.externalId })
      .from(cases)
      .innerJoin(accounts, eq(accounts.id, cases.accountId))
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
  "id" | "kind" | "createdAt" | "bannedAt" | "externalId" | "cardBrand" | "cardLast4"
> &
  Owner & { held: RestrictionKind[] };
export type AccountFilter = Filter<{
  id: string;
  q: string;
  kind: AccountKind;
  restriction: RestrictionKind;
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
    matches(db, filter.q, accounts.id, []),
    equals(accounts.kind, filter.kind),
    filter.restriction ? inArray(accounts.id, holders) : undefined,
  ];
  const { id, kind, createdAt, bannedAt, externalId, cardBrand, cardLast4 } = accounts;
  const listing = await paginate(accounts, filter, filters, (where, order, limit) =>
    db
      .select({ id, kind, createdAt, bannedAt, externalId, cardBrand, cardLast4, ...owner })
      .from(accounts)
      .where(where)
      .orderBy(...order)
      .limit(limit),
  );
  const holds = await db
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
  const heldOf = (account: string): RestrictionKind[] =>
    holds.filter(({ accountId }) => accountId === account).map((hold) => hold.kind);
  return { ...listing, rows: listing.rows.map((row) => ({ ...row, held: heldOf(row.id) })) };
}
