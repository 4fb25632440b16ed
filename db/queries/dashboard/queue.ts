import {
  and,
  desc,
  eq,
  exists,
  getTableColumns,
  gte,
  inArray,
  isNotNull,
  isNull,
  lt,
  sql,
  type SQL,
  type SQLWrapper,
} from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { byTime, equals, isBackwards, paginate, type Listing, type Ranking } from "@/db/paging";
import type { Case } from "@/db/queries/cases/cases";
import { accounts, cases, rings } from "@/db/schema";
import type { RuleName } from "@/lib/risk/catalog";
import { findingNameOf } from "@/lib/risk/custom/names";
import {
  SEVERITIES,
  type ScoredLevel,
  type Severity,
  type Signal,
  type Strength,
  type Verdict,
} from "@/lib/risk/vocabulary";
import { hasFinding } from "./findings";
import { owner, type Filter, type Owner } from "./lists";
import { matches, readTerm, type Search } from "./matching";

export type CaseRow = Case & Owner;
export type CaseFilter = Filter<{
  id: string;
  ids: string[];
  ring: string;
  q: Search;
  status: Case["status"];
  kind: Signal;
  level: ScoredLevel;
  severity: Severity;
  rule: RuleName;
  /** The name of an admin's own rule. */
  custom: string;
  verdict: Verdict;
  /** A case that was merged into another is resolved without one. */
  only: "with_a_verdict";
  currency: string;
  /** An operator's email. */
  assignee: string;
  unassigned: boolean;
  openedSince: number;
  openedBefore: number;
  resolvedSince: number;
}>;

/** Whether the case has a finding of this rule that is more than weak. */
function restsOn(rule: string): SQL {
  const found = (strength: Strength): SQL => hasFinding(cases.findings, rule, strength);
  return sql`(${found("moderate")} or ${found("strong")})`;
}

async function conditionOf(db: Reader, filter: CaseFilter): Promise<SQL | undefined> {
  const { ids, severity, rule, custom, openedSince, openedBefore, resolvedSince } = filter;
  const conditions = [
    equals(cases.status, filter.status),
    equals(cases.id, filter.id),
    ids && inArray(cases.id, ids),
    equals(cases.ringId, filter.ring),
    await matches(db, filter.q, cases.accountId, [cases.id, cases.ringId]),
    equals(cases.kind, filter.kind),
    equals(cases.riskLevel, filter.level),
    severity && eq(cases.severity, SEVERITIES.indexOf(severity)),
    rule && restsOn(rule),
    custom ? restsOn(findingNameOf(custom)) : undefined,
    equals(cases.verdict, filter.verdict),
    filter.only && isNotNull(cases.verdict),
    filter.currency ? and(eq(cases.currency, filter.currency), isNotNull(cases.amount)) : undefined,
    filter.unassigned ? isNull(cases.assignee) : equals(cases.assignee, filter.assignee),
    openedSince && gte(cases.createdAt, openedSince),
    openedBefore && lt(cases.createdAt, openedBefore),
    resolvedSince && gte(cases.resolvedAt, resolvedSince),
  ];
  return and(...conditions.map((condition) => condition || undefined));
}

const rankingOf = ({ status }: CaseFilter): Ranking<CaseRow> | undefined =>
  status === "open" ? { column: cases.priority, of: ({ priority }) => priority } : undefined;

const withOwner = eq(accounts.id, cases.accountId);

const fetchRows = (
  db: Reader,
  where: SQL | undefined,
  order: SQL[],
  limit: number,
): Promise<CaseRow[]> =>
  db
    .select({ ...getTableColumns(cases), ...owner })
    .from(cases)
    .innerJoin(accounts, withOwner)
    .where(where)
    .orderBy(...order)
    .limit(limit);

/** Open cases come in the queue's order, and any other list newest first. */
export async function listCases(db: Reader, filter: CaseFilter): Promise<Listing<CaseRow>> {
  return paginate(
    cases,
    filter,
    [await conditionOf(db, filter)],
    (where, order, limit) => fetchRows(db, where, order, limit),
    rankingOf(filter),
  );
}

/** A ring has been open for as long as this case has, and is with whoever has this case. */
const oldestOpenCase = (db: Reader): SQLWrapper =>
  db
    .select({ id: cases.id })
    .from(cases)
    .where(and(eq(cases.ringId, rings.id), eq(cases.status, "open")))
    .orderBy(cases.id)
    .limit(1);

/** The cases that stand for their rings: of each ring, the first in the list's order that the filter matches. */
async function standsForRing(db: Reader, filter: CaseFilter, among: SQL | undefined): Promise<SQL> {
  const { openedSince, openedBefore, assignee, unassigned, ...ofMembers } = filter;
  const isOpen = filter.status === "open";
  const firstOfRing = db
    .select({ id: cases.id })
    .from(cases)
    .innerJoin(accounts, withOwner)
    .where(and(eq(cases.ringId, rings.id), await conditionOf(db, isOpen ? ofMembers : filter)))
    // Ids are in the order of time, and the ring's indexes end with them.
    .orderBy(...(isOpen ? [desc(cases.priority)] : []), desc(cases.id))
    .limit(1);
  const ofOldest = await conditionOf(db, { openedSince, openedBefore, assignee, unassigned });
  const ringIsWanted =
    isOpen && ofOldest
      ? exists(
          db
            .select({ id: cases.id })
            .from(cases)
            .where(and(eq(cases.id, oldestOpenCase(db)), ofOldest)),
        )
      : undefined;
  const wanted = and(among, ringIsWanted) ?? sql`true`;
  return sql`${cases.id} in (select ${firstOfRing} from ${rings} where ${wanted})`;
}

const RINGS_NAMED_AT_MOST = 500;

/** The rings with a case between the cursor and the page's last row, if that is known. Undefined for too many. */
async function ringsInReach(
  db: Reader,
  filter: CaseFilter,
  beyond: SQL | undefined,
  last: CaseRow | undefined,
): Promise<SQL | undefined> {
  const order = rankingOf(filter) ?? byTime(cases);
  const sign = isBackwards(filter) ? sql`<` : sql`>`;
  const isEarlier =
    last && sql`(${order.column}, ${cases.id}) ${sign} (${order.of(last)}, ${last.id})`;
  const found = await db
    .selectDistinct({ id: cases.ringId })
    .from(cases)
    .where(and(isNotNull(cases.ringId), equals(cases.status, filter.status), beyond, isEarlier))
    .limit(RINGS_NAMED_AT_MOST);
  const ids = found.flatMap(({ id }) => id ?? []);
  return ids.length < RINGS_NAMED_AT_MOST ? inArray(rings.id, ids) : undefined;
}

/** As `listCases`, but one case stands for all of its ring. */
export async function listQueue(db: Reader, asked: CaseFilter): Promise<Listing<CaseRow>> {
  const filter = { ...asked, q: await readTerm(db, asked.q) };
  const isAlone = and(isNull(cases.ringId), await conditionOf(db, filter));
  return paginate(
    cases,
    filter,
    [],
    async (beyond, order, limit) => {
      // Apart, since with an `or` neither store would use its indexes.
      const alone = await fetchRows(db, and(isAlone, beyond), order, limit);
      // If those fill the page, most rings come too late to be on it.
      const inReach = await ringsInReach(db, filter, beyond, alone[limit - 1]);
      const stands = await standsForRing(db, filter, inReach);
      const ofRings = await fetchRows(db, and(stands, beyond), order, limit);
      const ids = [...alone, ...ofRings].map(({ id }) => id);
      return fetchRows(db, inArray(cases.id, ids), order, limit);
    },
    rankingOf(filter),
  );
}
