import { and, eq, inArray, isNotNull, isNull, ne, or } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { bare, bulkInserter, placeholdersFor, prepared } from "@/db/prepared";
import { accounts, links, marks } from "@/db/schema";
import { newId } from "@/lib/platform/ids";
import type { Mark } from "@/lib/risk/vocabulary";

export type Link = typeof links.$inferSelect;

const insertLink = prepared((tx: Tx) =>
  tx
    .insert(links)
    .values(placeholdersFor(links))
    .onConflictDoNothing()
    .returning({ key: links.key })
    .prepare(),
);

/** Says whether the link is new. */
export async function addLink(tx: Tx, link: Link): Promise<boolean> {
  return (await insertLink(tx).execute(link)).length > 0;
}

export const addLinks = bulkInserter<Link>((tx, rows) =>
  tx.insert(links).values(rows.map(bare)).onConflictDoNothing().prepare(),
);

export async function moveLinks(tx: Tx, from: string, into: string): Promise<void> {
  for (const link of await tx.delete(links).where(eq(links.accountId, from)).returning())
    await addLink(tx, { ...link, accountId: into });
}

export function listLinksOf(db: Reader, accountId: string): Promise<Link[]> {
  return db.select().from(links).where(eq(links.accountId, accountId));
}

/** Deletes what the account's other attempts have linked it to. */
export async function keepLinksOf(tx: Tx, accountId: string, attemptId: string): Promise<void> {
  await tx.delete(links).where(and(eq(links.accountId, accountId), ne(links.attemptId, attemptId)));
}

/** The devices that have signed up for the account, or had its password. */
export async function listDeviceIds(db: Reader, accountId: string): Promise<string[]> {
  const ofDevices = and(eq(links.accountId, accountId), inArray(links.kind, ["device", "signup"]));
  return (await db.select({ key: links.key }).from(links).where(ofDevices)).map(({ key }) => key);
}

/** Whether no account of its kind had this mailbox before it. A sign-up that was never finished is none. */
export async function isFirstAtMailbox(
  db: Reader,
  accountId: string,
  mailbox: string,
): Promise<boolean> {
  const ownKind = db
    .select({ kind: accounts.kind })
    .from(accounts)
    .where(eq(accounts.id, accountId));
  const [first] = await db
    .select({ id: links.accountId })
    .from(links)
    .innerJoin(accounts, eq(accounts.id, links.accountId))
    .where(
      and(
        eq(links.kind, "mailbox"),
        eq(links.key, mailbox),
        inArray(accounts.kind, ownKind),
        or(
          ne(accounts.kind, "form"),
          isNotNull(accounts.passwordHash),
          isNotNull(accounts.emailProvedAt),
        ),
      ),
    )
    .orderBy(links.createdAt)
    .limit(1);
  return first?.id === accountId;
}

export async function hasMark(db: Reader, accountId: string): Promise<boolean> {
  const inForce = and(eq(marks.accountId, accountId), isNull(marks.endedAt));
  return (await db.select({ id: marks.id }).from(marks).where(inForce).limit(1)).length > 0;
}

/** Begins or ends a mark. Doing either twice changes nothing. */
export async function setMark(
  tx: Tx,
  { accountId, kind, subject = null }: { accountId: string; kind: Mark; subject?: string | null },
  holds: boolean,
  now: number,
): Promise<void> {
  const open = and(
    eq(marks.accountId, accountId),
    eq(marks.kind, kind),
    subject === null ? undefined : eq(marks.subject, subject),
    isNull(marks.endedAt),
  );
  if (!holds) await tx.update(marks).set({ endedAt: now }).where(open);
  else if ((await tx.select({ id: marks.id }).from(marks).where(open)).length === 0)
    await tx.insert(marks).values({ id: newId("mark"), accountId, kind, subject, createdAt: now });
}
