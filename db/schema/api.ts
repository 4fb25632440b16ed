import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Scope } from "@/lib/risk/vocabulary";

export const apiKeys = sqliteTable("api_keys", {
  id: text("id").primaryKey(),
  name: text("name").notNull(),
  scope: text("scope").$type<Scope>().notNull(),
  hash: text("hash").notNull().unique(),
  /** The key's last characters, by which a person can tell it from another. */
  ending: text("ending").notNull(),
  createdAt: integer("created_at").notNull(),
  lastUsedAt: integer("last_used_at"),
  revokedAt: integer("revoked_at"),
});

/** A caller's Idempotency-Key. It is stored before the work, and gets its reply after. */
export const idempotencyKeys = sqliteTable(
  "idempotency_keys",
  {
    apiKeyId: text("api_key_id")
      .notNull()
      .references(() => apiKeys.id),
    key: text("key").notNull(),
    fingerprint: text("fingerprint").notNull(),
    /** The id of what the request makes, so that a try after a crash makes no second one. */
    resourceId: text("resource_id").notNull(),
    leaseUntil: integer("lease_until").notNull(),
    reply: text("reply"),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    primaryKey({ columns: [t.apiKeyId, t.key] }),
    index("idempotency_keys_by_time").on(t.createdAt),
  ],
);

/** An outgoing webhook, and how its delivery went. */
export const deliveries = sqliteTable(
  "deliveries",
  {
    id: text("id").primaryKey(),
    type: text("type").notNull(),
    body: text("body").notNull(),
    tries: integer("tries").notNull().default(0),
    /** What the last try was answered, or why it wasn't. */
    result: text("result"),
    triedAt: integer("tried_at"),
    deliveredAt: integer("delivered_at"),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [index("deliveries_by_time").on(t.createdAt, t.id)],
);

/** A payment that another processor will take. Request and reply are kept whole, as JSON. */
export const paymentEvaluations = sqliteTable(
  "payment_evaluations",
  {
    id: text("id").primaryKey(),
    evaluation: text("evaluation").notNull(),
    /** The Customer, or else the email, that the request named. */
    payer: text("payer"),
    amount: integer("amount").notNull(),
    currency: text("currency").notNull(),
    request: text("request").notNull(),
    reply: text("reply").notNull(),
    askedBy: text("asked_by").notNull(),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    index("payment_evaluations_by_time").on(t.createdAt, t.id),
    index("payment_evaluations_by_evaluation").on(t.evaluation),
    index("payment_evaluations_by_payer").on(t.payer),
  ],
);
