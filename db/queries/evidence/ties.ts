/** The other accounts that have a device, a card or a mailbox, and whether each has proved that mailbox. */
import { and, desc, eq, lt, ne, sql, type SQL } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { prepared } from "@/db/prepared";
import { accounts, attempts, links, marks } from "@/db/schema";
import { SEEN_AT_MOST, type Tie } from "@/lib/risk/facts";
import type { Key } from "@/lib/risk/history";
import { mailboxOf } from "@/lib/risk/mail/mailbox";
import type { Mark, Unproved } from "@/lib/risk/vocabulary";

const account = sql.placeholder("accountId");
const before = sql.placeholder("before");

const NOW = Number.MAX_SAFE_INTEGER;

const withKey = and(
  eq(links.kind, sql.placeholder("kind")),
  eq(links.key, sql.placeholder("key")),
  lt(links.createdAt, before),
);

export const othersWithKey = and(withKey, ne(links.accountId, account));

const marksInForce = sql`from ${marks} where ${marks.accountId} = ${links.accountId}
  and ${marks.createdAt} < ${before} and (${marks.endedAt} is null or ${marks.endedAt} >= ${before})`;

const TIE = {
  accountId: links.accountId,
  accountKind: accounts.kind,
  email: accounts.email,
  attemptId: links.attemptId,
  at: links.createdAt,
  mark: sql<Mark | null>`(select min(${marks.kind}) ${marksInForce})`,
  markedAt: sql<number | null>`(select max(${marks.createdAt}) ${marksInForce})`,
};

const sinceLinked = sql`from ${attempts} seen where seen.account_id = ${links.accountId}
  and seen.created_at >= ${links.createdAt} and seen.created_at < ${before}`;

// An imported attempt may not say when it ended.
const succeeded = sql`seen.outcome = 'success' and coalesce(seen.outcome_at, 0) <= ${before}`;

const allowedWithNoOutcome = sql`seen.by_api and seen.decision in ('allow', 'review')
  and (seen.outcome is null or seen.outcome_at > ${before})`;

const vouchedFor = (order: SQL): SQL<string | null> =>
  sql`(select coalesce(seen.email, ${accounts.email}) ${sinceLinked} and seen.by_api and ${succeeded}
    order by seen.created_at ${order} limit 1)`;

const PROOF = {
  wasLetIn: sql`exists (select 1 ${sinceLinked}
    and ((${succeeded}) or (${allowedWithNoOutcome})))`.mapWith(Boolean),
  // Another app's user can change their address, so a success proves only the one that it came with.
  firstVouchedFor: vouchedFor(sql`asc`),
  lastVouchedFor: vouchedFor(sql`desc`),
  unprovedSince: accounts.unprovedSince,
  emailProvedAt: accounts.emailProvedAt,
};

const ties = prepared((db: Reader) =>
  db
    .select(TIE)
    .from(links)
    .innerJoin(accounts, eq(accounts.id, links.accountId))
    .where(othersWithKey)
    .orderBy(desc(links.createdAt))
    .limit(SEEN_AT_MOST)
    .prepare(),
);

interface Holder extends Tie {
  wasLetIn: boolean;
  firstVouchedFor: string | null;
  lastVouchedFor: string | null;
  unprovedSince: number | null;
  emailProvedAt: number | null;
}

function unprovedOf(holder: Holder, mailbox: string, time: number): Unproved | undefined {
  const { attemptId, accountKind, wasLetIn, unprovedSince, emailProvedAt } = holder;
  // Nobody typed the address of a Customer that a scan met.
  if (attemptId === null) return undefined;
  if (!wasLetIn) return "unused";
  const atOurForm =
    accountKind === "form" && (unprovedSince === null || (emailProvedAt ?? Infinity) <= time);
  const byCaller = [holder.firstVouchedFor, holder.lastVouchedFor].some(
    (email) => email !== null && mailboxOf(email) === mailbox,
  );
  return atOurForm || byCaller ? undefined : "in_use";
}

type MailboxSearch = (db: Reader, id: string, mailbox: string, time: number) => Promise<Tie[]>;

function atMailbox(which: SQL | undefined): MailboxSearch {
  const query = prepared((db: Reader) =>
    db
      .select({ ...TIE, ...PROOF })
      .from(links)
      .innerJoin(accounts, eq(accounts.id, links.accountId))
      .where(which)
      .orderBy(desc(links.createdAt))
      .limit(SEEN_AT_MOST)
      .prepare(),
  );
  return async (db, accountId, key, time) =>
    (await query(db).execute({ accountId, kind: "mailbox", key, before: time })).map((holder) => ({
      ...holder,
      unproved: unprovedOf(holder, key, time),
    }));
}

const othersAtMailbox = atMailbox(othersWithKey);
const ownAtMailbox = atMailbox(and(withKey, eq(links.accountId, account)));

/** Newest first, as they stood just before a time, or else as they stand. */
export async function listTies(
  db: Reader,
  accountId: string,
  { kind, key }: Key,
  time = NOW,
): Promise<Tie[]> {
  if (kind === "mailbox") return othersAtMailbox(db, accountId, key, time);
  return ties(db).execute({ accountId, kind, key, before: time });
}

/** How the account itself stands with a mailbox. */
export async function readProof(
  db: Reader,
  accountId: string,
  mailbox: string,
  time = NOW,
): Promise<Unproved | "proved"> {
  const [own] = await ownAtMailbox(db, accountId, mailbox, time);
  return own ? (own.unproved ?? "proved") : "unused";
}
