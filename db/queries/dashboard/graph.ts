import { and, desc, eq, inArray, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import type { Link } from "@/db/queries/accounts/links";
import { links } from "@/db/schema";
import type { LinkKind } from "@/lib/risk/vocabulary";

/** A shared network ties nobody. */
const TYING: LinkKind[] = ["device", "signup", "card", "mailbox"];

const kindsLike = (kind: LinkKind): LinkKind[] =>
  kind === "device" || kind === "signup" ? ["device", "signup"] : [kind];

/** These accounts' links whose key some other account has too. It is quicker if only some such keys are wanted. */
export function listSharedLinks(
  db: Reader,
  accountIds: string[],
  limit: number,
  keys?: string[],
): Promise<Link[]> {
  // Of a bare column, SQLite might look up every key for every account.
  const shared = keys
    ? inArray(sql`${links.key} || ''`, keys)
    : sql`exists (select 1 from ${links} other where other.kind in ${TYING}
    and other.key = ${links.key} and other.account_id <> ${links.accountId})`;
  return db
    .select()
    .from(links)
    .where(and(inArray(links.accountId, accountIds), inArray(links.kind, TYING), shared))
    .limit(limit);
}

/** The newest links to one device, card or mailbox. */
export async function listLinksTo(
  db: Reader,
  { kind, key }: Pick<Link, "kind" | "key">,
  limit: number,
): Promise<Link[]> {
  const found: Link[] = [];
  for (const each of kindsLike(kind))
    found.push(
      ...(await db
        .select()
        .from(links)
        .where(and(eq(links.kind, each), eq(links.key, key)))
        .orderBy(desc(links.createdAt))
        .limit(limit)),
    );
  return found;
}
