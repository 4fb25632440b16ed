import type { Listing, Position } from "@/db/paging";
import {
  findRingVerdict,
  followRing,
  listOpenCaseIds,
  listRingVerdicts,
  type RingVerdict,
} from "@/db/queries/cases/ring-verdicts";
import { listCases, type CaseRow } from "@/db/queries/dashboard/queue";
import {
  findOldestOpenCase,
  listGrowth,
  sumCreditTaken,
  withStatus,
  type CreditTaken,
  type RingRow,
} from "@/db/queries/dashboard/rings";
import type { OperatorContext } from "@/lib/auth/sessions";
import { isUnderWay } from "@/lib/review/rings/carry-out";
import { domainsOver, domainsToBlock, listBorrowedMailboxes } from "@/lib/review/rings/domains";
import { describeShown } from "@/lib/review/rings/resolve";

/** What the queue's row says of a ring. */
export interface RingSummary extends RingRow, CreditTaken {
  growth: { at: number; size: number }[];
  assignee: string | null;
  /** When it was formed, or when a new member opened it again. */
  openedAt: number;
  /** Those that stand, newest first. */
  verdicts: RingVerdict[];
  underWay: RingVerdict | null;
}

/** A merged ring's id gives the ring that took it over. */
export async function getRingSummary(
  { db: { read } }: OperatorContext,
  id: string,
): Promise<RingSummary | null> {
  const ring = await followRing(read, id);
  if (!ring) return null;
  // Read first: should a verdict end meanwhile, the page still knows to look again.
  const verdicts = await listRingVerdicts(read, ring.id);
  const [row, credit, growth, oldest] = await Promise.all([
    withStatus(read, ring),
    sumCreditTaken(read, ring.id),
    listGrowth(read, ring.id),
    findOldestOpenCase(read, ring.id),
  ]);
  return {
    ...row,
    ...credit,
    growth,
    assignee: oldest?.assignee ?? null,
    openedAt: oldest?.createdAt ?? ring.createdAt,
    verdicts,
    underWay: verdicts.find(isUnderWay) ?? null,
  };
}

export interface RingDetail {
  ring: RingSummary;
  /** The open cases, or if there are none the resolved ones. `domains` are those of the ring that the member uses. */
  members: Listing<CaseRow & { domains: string[] }>;
  /** What a verdict given on this page is about. */
  shown: { key: string; newest: string; count: number };
  /** Those that a verdict can block. */
  domains: string[];
}

export async function getRing(
  context: OperatorContext,
  id: string,
  position: Position,
): Promise<RingDetail | null> {
  const { read } = context.db;
  const found = await followRing(read, id);
  // Before the rest, so that a verdict is on no member whom the figures and the list leave out.
  const open = found ? await listOpenCaseIds(read, found.id) : [];
  const ring = found && (await getRingSummary(context, found.id));
  if (!ring) return null;
  const status = open.length > 0 ? "open" : "resolved";
  const listing = await listCases(read, { ...position, ring: ring.id, status });
  const domains = domainsToBlock(
    ring.ties,
    true,
    await listBorrowedMailboxes(context.db.read, ring),
  );
  const rows = listing.rows.map((row) => ({
    ...row,
    domains: domainsOver(row.accountEmail).filter((domain) => domains.includes(domain)),
  }));
  return {
    ring,
    members: { ...listing, rows },
    shown: { key: describeShown(open), newest: open.at(-1) ?? "", count: open.length },
    domains,
  };
}

export const getRingVerdict = ({ db }: OperatorContext, id: string): Promise<RingVerdict | null> =>
  findRingVerdict(db.read, id);
