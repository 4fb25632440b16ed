import { eq } from "drizzle-orm";
import type { Reader, Tx } from "./connection";
import { meta } from "./schema";

type Key =
  | "mode"
  | "secret_check"
  | "first_operator"
  | "samples"
  | "stripe_budget_until"
  | "enforcement"
  | "totp_required"
  | "retention_cursor"
  | "plan"
  | "link_lost"
  | "webhook_endpoint"
  | "webhook_received_at"
  | "webhook_refused_at"
  | "webhook_missed_at"
  | "meter_error_at"
  | "mail_failure"
  | "worker_seen_at";

export async function getMeta(db: Reader, key: Key): Promise<string | null> {
  const [row] = await db.select().from(meta).where(eq(meta.key, key));
  return row?.value ?? null;
}

export async function setMeta(tx: Tx, key: Key, value: string): Promise<void> {
  await tx
    .insert(meta)
    .values({ key, value })
    .onConflictDoUpdate({ target: meta.key, set: { value } });
}

/** Sets the key unless it has a value, and says whether it did. */
export async function claimMeta(tx: Tx, key: Key, value: string): Promise<boolean> {
  const made = await tx.insert(meta).values({ key, value }).onConflictDoNothing().returning();
  return made.length > 0;
}
