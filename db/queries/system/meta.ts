import type { z } from "zod";
import type { Reader, Tx } from "@/db/connection";
import { finder } from "@/db/prepared";
import { meta } from "@/db/schema";

type Key =
  | "mode"
  | "secret_check"
  | "email_keys"
  | "first_operator"
  | "samples"
  | "imported_at"
  | "stripe_budget_until"
  | "enforcement"
  | "totp_required"
  | "retention_cursor"
  | "plan"
  | "plan_refusal"
  | "radar_account_api"
  | "radar_billing_api"
  | "webhook_ignored"
  | "webhook_destinations"
  | "link_lost"
  | "decision_failure"
  | "webhook_endpoint"
  | "webhook_received_at"
  | "webhook_refused_at"
  | "webhook_missed_at"
  | "meter_error_at"
  | "mail_failure"
  | "code_refused_at"
  | "surge"
  | "surge_seen_at"
  | "health_red"
  | "checklist"
  | "credit_worth"
  | "billing_totals"
  | "worker_seen_at";

const findMeta = finder(meta, meta.key);

export async function getMeta(db: Reader, key: Key): Promise<string | null> {
  return (await findMeta(db, key))?.value ?? null;
}

/** Null if it is not set, or is not of this shape. */
export async function getJsonMeta<T>(db: Reader, key: Key, shape: z.ZodType<T>): Promise<T | null> {
  return shape.safeParse(JSON.parse((await getMeta(db, key)) ?? "null")).data ?? null;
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
