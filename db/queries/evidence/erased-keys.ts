/** Keyed hashes of what erased accounts had. Without the secret, nobody can test a guess against them. */
import { createHmac } from "node:crypto";
import { and, eq, inArray, lt, lte, sql } from "drizzle-orm";
import type { Reader, Tx } from "@/db/connection";
import { prepared } from "@/db/prepared";
import { erasedKeys } from "@/db/schema";
import type { Facts } from "@/lib/risk/facts";
import { CARDS_AT_MOST, type Key } from "@/lib/risk/history";
import type { ErasedKind, LinkKind } from "@/lib/risk/vocabulary";

/** Only the device that an account was made on, since a library's computer sees many logins. */
const REMEMBERED: Partial<Record<LinkKind, ErasedKind>> = {
  mailbox: "mailbox",
  signup: "device",
  card: "card",
};

export const isRemembered = ({ kind }: Key): boolean => kind in REMEMBERED;

function hashesOf(secret: string, keys: Key[]): { kind: ErasedKind; hash: string }[] {
  return keys.flatMap(({ kind: linkKind, key }) => {
    const kind = REMEMBERED[linkKind];
    if (!kind) return [];
    const hmac = createHmac("sha256", secret).update(`erased\0${kind}\0${key}`);
    return { kind, hash: hmac.digest("base64url") };
  });
}

/** A mailbox's accents were once hashed as they were typed, and a hash can't be made anew. */
function withDecomposed(keys: Key[]): Key[] {
  return keys.flatMap((each) => {
    const key = each.kind === "mailbox" ? each.key.normalize("NFD") : each.key;
    return key === each.key ? each : [each, { ...each, key }];
  });
}

/** A mailbox in two forms, a device and the cards. */
const SLOTS = Array.from({ length: 3 + CARDS_AT_MOST }, (_, index) => `hash${index}`);

const among = prepared((db: Reader) =>
  db
    .select({ kind: erasedKeys.kind, at: erasedKeys.createdAt })
    .from(erasedKeys)
    .where(
      and(
        inArray(erasedKeys.hash, SLOTS.map(sql.placeholder)),
        lt(erasedKeys.createdAt, sql.placeholder("before")),
      ),
    )
    .prepare(),
);

export async function findErased(
  db: Reader,
  secret: string,
  keys: Key[],
  before: number,
): Promise<Facts["erased"]> {
  const hashes = hashesOf(secret, withDecomposed(keys));
  const slots = SLOTS.map((slot, index) => [slot, hashes[index]?.hash ?? ""] as const);
  return among(db).execute({ ...Object.fromEntries(slots), before });
}

/** A thing that is erased again is remembered from then. */
export async function addErased(tx: Tx, secret: string, keys: Key[], now: number): Promise<void> {
  for (const row of hashesOf(secret, keys))
    await tx
      .insert(erasedKeys)
      .values({ ...row, createdAt: now })
      .onConflictDoUpdate({ target: erasedKeys.hash, set: { ...row, createdAt: now } });
}

/** A mailbox that the account never proved. It doesn't replace the hash of one that did. */
export async function addErasedUnproved(
  tx: Tx,
  secret: string,
  mailbox: Key,
  now: number,
): Promise<void> {
  const kind = "unproved_mailbox";
  for (const { hash } of hashesOf(secret, [mailbox]))
    await tx
      .insert(erasedKeys)
      .values({ hash, kind, createdAt: now })
      .onConflictDoUpdate({
        target: erasedKeys.hash,
        set: { createdAt: now },
        setWhere: eq(erasedKeys.kind, kind),
      });
}

export async function deleteErasedUntil(tx: Tx, time: number): Promise<void> {
  await tx.delete(erasedKeys).where(lte(erasedKeys.createdAt, time));
}

export async function hasErased(db: Reader): Promise<boolean> {
  return (await db.select({ hash: erasedKeys.hash }).from(erasedKeys).limit(1)).length > 0;
}
