import { sql } from "drizzle-orm";
import { blob, index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { AuditAction, StripeFault } from "@/lib/risk/vocabulary";

/** Facts about the installation as a whole. */
export const meta = sqliteTable("meta", {
  key: text("key").primaryKey(),
  value: text("value").notNull(),
});

/** A finished job is deleted. One that was given up stays, as `failed`. */
export const jobs = sqliteTable(
  "jobs",
  {
    id: text("id").primaryKey(),
    kind: text("kind").notNull(),
    /** The id of what the job is about. Its handler reads the rest afresh. */
    subject: text("subject").notNull(),
    state: text("state").$type<"pending" | "failed">().notNull(),
    /** While a worker holds the job, this is when its lease lapses. */
    dueAt: integer("due_at").notNull(),
    leaseToken: text("lease_token"),
    tries: integer("tries").notNull(),
    lastError: text("last_error"),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [index("jobs_due").on(t.state, t.kind, t.dueAt), index("jobs_by_subject").on(t.subject)],
);

export const throttles = sqliteTable(
  "throttles",
  {
    key: text("key").primaryKey(),
    count: integer("count").notNull(),
    resetsAt: integer("resets_at").notNull(),
  },
  (t) => [index("throttles_by_reset").on(t.resetsAt)],
);

/** What Stripe was asked about an attempt or a scan, and what it answered. */
export const stripeCalls = sqliteTable(
  "stripe_calls",
  {
    id: text("id").primaryKey(),
    subject: text("subject").notNull(),
    method: text("method").notNull(),
    path: text("path").notNull(),
    apiVersion: text("api_version").notNull(),
    request: text("request"),
    status: integer("status"),
    response: text("response"),
    requestId: text("request_id"),
    fault: text("fault").$type<StripeFault>(),
    error: text("error"),
    durationMs: integer("duration_ms").notNull(),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    index("stripe_calls_by_subject").on(t.subject),
    index("stripe_calls_by_path").on(t.path, t.id),
    index("stripe_calls_by_request")
      .on(t.requestId)
      .where(sql`request_id is not null`),
  ],
);

/** Older rows of `stripe_calls`, as deflated JSON. Its time is that of its oldest call. */
export const callPacks = sqliteTable(
  "call_packs",
  {
    id: text("id").primaryKey(),
    firstSubject: text("first_subject").notNull(),
    lastSubject: text("last_subject").notNull(),
    createdAt: integer("created_at").notNull(),
    body: blob("body", { mode: "buffer" }).notNull(),
  },
  (t) => [index("packs_by_subject").on(t.lastSubject, t.firstSubject)],
);

/** Stripe's id of each packed call, so that a search unpacks nothing. SQLite stores it without a rowid. */
export const packedRequests = sqliteTable("packed_requests", {
  requestId: text("request_id").primaryKey(),
  subject: text("subject").notNull(),
});

/** Idempotency keys that have met an error which Stripe stores. See lib/stripe/write-once.ts. */
export const writeKeys = sqliteTable("write_keys", {
  name: text("name").primaryKey(),
  round: integer("round").notNull(),
  strikes: integer("strikes").notNull(),
});

/** Counts for each UTC day, kept in step with their rows, so that the overview reads none of those. */
export const tallies = sqliteTable(
  "tallies",
  {
    /** Days since 1970. */
    day: integer("day").notNull(),
    measure: text("measure").notNull(),
    /** Writes that run at once each count in a lane of their own, or all would queue for one row. */
    lane: integer("lane").notNull().default(0),
    n: integer("n").notNull(),
  },
  (t) => [primaryKey({ columns: [t.day, t.measure, t.lane] })],
);

/** The same counts for each quarter of an hour, from which the days of any time zone add up. */
export const quarterTallies = sqliteTable(
  "quarter_tallies",
  {
    measure: text("measure").notNull(),
    /** Quarters of an hour since 1970. */
    quarter: integer("quarter").notNull(),
    lane: integer("lane").notNull().default(0),
    n: integer("n").notNull(),
  },
  (t) => [primaryKey({ columns: [t.measure, t.quarter, t.lane] })],
);

export type AuditValues = Record<string, string | number | boolean | null>;

/** Who did what. It has no foreign keys, since it outlives what it tells of. */
export const audit = sqliteTable(
  "audit",
  {
    id: text("id").primaryKey(),
    /** An operator's email, an API key's name, or the command. */
    actor: text("actor").notNull(),
    action: text("action").$type<AuditAction>().notNull(),
    subject: text("subject").notNull(),
    accountId: text("account_id"),
    before: text("before", { mode: "json" }).$type<AuditValues>(),
    after: text("after", { mode: "json" }).$type<AuditValues>(),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    index("audit_by_time").on(t.createdAt, t.id),
    index("audit_by_subject").on(t.subject, t.createdAt, t.id),
    index("audit_by_actor").on(t.actor, t.createdAt, t.id),
    index("audit_by_account").on(t.accountId, t.createdAt, t.id),
  ],
);
