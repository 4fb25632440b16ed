import { and, desc, eq, exists, inArray, ne } from "drizzle-orm";
import { alias } from "drizzle-orm/sqlite-core";
import type { LinkKind } from "@/lib/words";
import type { Reader } from "../connection";
import type { Link } from "../links";
import { links } from "../schema";

/** A shared network ties nobody. */
const TYING: LinkKind[] = ["device", "signup", "card", "mailbox"];

const kindsLike = (kind: LinkKind): LinkKind[] =>
  kind === "device" || kind === "signup" ? ["device", "signup"] : [kind];

/** These accounts' links whose key some other account has too. */
export function listSharedLinks(db: Reader, accountIds: string[], limit: number): Promise<Link[]> {
  const other = alias(links, "other");
  const shared = db
    .select({ key: other.key })
    .from(other)
    .where(
      and(
        inArray(other.kind, TYING),
        eq(other.key, links.key),
        ne(other.accountId, links.accountId),
      ),
    );
  return db
    .select()
    .from(links)
    .where(and(inArray(links.accountId, accountIds), inArray(links.kind, TYING), exists(shared)))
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
