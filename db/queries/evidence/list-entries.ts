import { and, eq, gt, inArray, isNull, or, sql } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { containsEmail } from "@/db/email-keys";
import { contains, equals, paginate, type Listing, type Position } from "@/db/paging";
import { numbered, placeholdersFor, prepared, preparedByShape } from "@/db/prepared";
import { first } from "@/db/rows";
import { listEntries } from "@/db/schema";
import type { EntryKind, ListName } from "@/lib/risk/vocabulary";

export type Entry = typeof listEntries.$inferSelect;
export type Match = Pick<Entry, "list" | "kind" | "value" | "key">;

const inForce = preparedByShape((db: Reader, keys: number | "all") => {
  const { list, kind, value, key, expiresAt } = listEntries;
  const isChosen = keys === "all" ? undefined : inArray(key, numbered(keys));
  return db
    .select({ list, kind, value, key })
    .from(listEntries)
    .where(and(isChosen, or(isNull(expiresAt), gt(expiresAt, sql.placeholder("now")))))
    .orderBy(key, listEntries.id)
    .prepare();
});

/** The entries in force: those under these keys, or else all. */
export async function listInForceEntries(
  db: Reader,
  now: number,
  keys?: string[],
): Promise<Match[]> {
  return inForce(db, keys?.length ?? "all").execute({
    ...Object.fromEntries(keys?.entries() ?? []),
    now,
  });
}

const sameEntry = prepared((db: Reader) =>
  db
    .select()
    .from(listEntries)
    .where(
      and(
        eq(listEntries.value, sql.placeholder("value")),
        eq(listEntries.list, sql.placeholder("list")),
        eq(listEntries.kind, sql.placeholder("kind")),
      ),
    )
    .prepare(),
);

export async function findEntry(
  db: Reader,
  { list, kind, value }: Omit<Match, "key">,
): Promise<Entry | null> {
  return first(await sameEntry(db).execute({ list, kind, value }));
}

export async function findEntryById(db: Reader, id: string): Promise<Entry | null> {
  return first(await db.select().from(listEntries).where(eq(listEntries.id, id)));
}

export function listEntriesWithKey(db: Reader, key: string): Promise<Entry[]> {
  return db.select().from(listEntries).where(eq(listEntries.key, key)).orderBy(listEntries.id);
}

const upsert = prepared((tx: Tx) =>
  tx
    .insert(listEntries)
    .values(placeholdersFor(listEntries))
    .onConflictDoUpdate({
      target: [listEntries.value, listEntries.list, listEntries.kind],
      set: {
        note: sql`excluded.note`,
        expiresAt: sql`excluded.expires_at`,
        author: sql`excluded.author`,
      },
    })
    .prepare(),
);

/** Adds the entry, or gives the one with its value this note, expiry and author. */
export async function saveEntry(tx: Tx, entry: Entry): Promise<void> {
  await upsert(tx).execute(entry);
}

export async function deleteEntry(tx: Tx, id: string): Promise<Entry | null> {
  return first(await tx.delete(listEntries).where(eq(listEntries.id, id)).returning());
}

export type EntryFilter = Position & {
  q?: string | null;
  list?: ListName | null;
  kind?: EntryKind | null;
};

export function pageEntries(db: Reader, filter: EntryFilter): Promise<Listing<Entry>> {
  const filters = [
    equals(listEntries.list, filter.list),
    equals(listEntries.kind, filter.kind),
    or(
      containsEmail(listEntries.value, filter.q),
      // An email's key has its domain in punycode, whichever way its value has it.
      /xn--/i.test(filter.q ?? "") ? contains(listEntries.key, filter.q) : undefined,
      contains(listEntries.note, filter.q),
    ),
  ];
  return paginate(listEntries, filter, filters, (where, order, limit) =>
    db
      .select()
      .from(listEntries)
      .where(where)
      .orderBy(...order)
      .limit(limit),
  );
}

export function listAllEntries(db: Reader, list?: ListName): Promise<Entry[]> {
  return db
    .select()
    .from(listEntries)
    .where(equals(listEntries.list, list))
    .orderBy(listEntries.value, listEntries.list, listEntries.kind);
}
