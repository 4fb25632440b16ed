import { sql } from "drizzle-orm";
import { index, integer, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import type { Finding, RingTie } from "@/lib/risk/facts";
import type {
  FreeCredit,
  RestrictionKind,
  RestrictionSource,
  ScoredLevel,
  Signal,
  Verdict,
} from "@/lib/risk/vocabulary";
import { accounts } from "./people";

/** An account's free credit, with why, when and by whom it was last set. */
export type CreditRecord = Pick<
  typeof accounts.$inferSelect,
  "credit" | "creditReason" | "creditChangedAt" | "creditSetBy"
>;

/** What a verdict did, so that it can be undone. */
export interface Effects {
  banned?: boolean;
  /** Ids of restrictions. */
  imposed?: string;
  lifted?: string[];
  endedSessions?: string[];
  pardoned?: boolean;
  /** The allow list's entry, which its undoing removes or hands on. */
  entry?: string;
  /** The entry that it asked for, and found in force already. */
  sharedEntry?: string;
  invoiced?: boolean;
  /** Voided invoices that were debts until this verdict. */
  endedDebts?: string[];
  /** What it made of the free credit and when, and what stood before. */
  credit?: { now: FreeCredit; at: number; before: CreditRecord };
  /** The verdict on a whole ring that this one was part of. */
  ringVerdict?: string;
}

export const cases = sqliteTable(
  "cases",
  {
    id: text("id").primaryKey(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    kind: text("kind").$type<Signal>().notNull(),
    status: text("status").$type<"open" | "resolved">().notNull(),
    /** The level and the sentence of the gravest evidence so far. */
    riskLevel: text("risk_level").$type<ScoredLevel>(),
    summary: text("summary").notNull(),
    severity: integer("severity").notNull().default(1),
    /** The strongest finding of each rule, and all that the evidence consists of. */
    findings: text("findings", { mode: "json" }).$type<Finding[]>().notNull().default([]),
    basis: text("basis", { mode: "json" }).$type<string[]>().notNull().default([]),
    createdAt: integer("created_at").notNull(),
    updatedAt: integer("updated_at").notNull(),
    /** What the account owes or is about to, for a case of non-payment. */
    amount: integer("amount"),
    currency: text("currency"),
    /** The queue's order: what the amount is worth, and then the severity. */
    priority: integer("priority").notNull().default(0),
    assignee: text("assignee"),
    /** Set on a case of many accounts whose account is in a ring. */
    ringId: text("ring_id"),
    effects: text("effects", { mode: "json" }).$type<Effects>(),
    verdict: text("verdict").$type<Verdict>(),
    note: text("note"),
    resolvedBy: text("resolved_by"),
    resolvedAt: integer("resolved_at"),
  },
  (t) => [
    // Two logins can flag one account at once; the slower joins the open case.
    uniqueIndex("one_open_case")
      .on(t.accountId, t.kind)
      .where(sql`status = 'open'`),
    index("cases_by_time").on(t.status, t.createdAt, t.id),
    index("queue").on(t.status, t.priority, t.id),
    index("cases_by_account").on(t.accountId, t.createdAt, t.id),
    index("all_cases_by_time").on(t.createdAt, t.id),
    index("cases_by_ring")
      .on(t.ringId, t.status, t.id)
      .where(sql`ring_id is not null`),
    index("open_cases_by_ring")
      .on(t.status, t.ringId, t.createdAt)
      .where(sql`ring_id is not null and status = 'open'`),
    // The queue shows a ring as one row, and these three keep it from passing over the members.
    index("ring_queue")
      .on(t.ringId, t.status, t.priority, t.id)
      .where(sql`ring_id is not null`),
    index("ringless_queue")
      .on(t.status, t.priority, t.id)
      .where(sql`ring_id is null`),
    index("ringless_cases_by_time")
      .on(t.status, t.createdAt, t.id)
      .where(sql`ring_id is null`),
  ],
);

/** Accounts that strong ties show to be one person's. Its members and their cases name it. */
export const rings = sqliteTable(
  "rings",
  {
    id: text("id").primaryKey(),
    size: integer("size").notNull(),
    ties: text("ties", { mode: "json" }).$type<RingTie[]>().notNull(),
    /** A ring that proved to be part of another stays, empty, so that its id still leads there. */
    mergedInto: text("merged_into"),
    /** While this is set, a reviewer has found the whole ring legitimate, and its ties are no evidence. */
    clearedAt: integer("cleared_at"),
    createdAt: integer("created_at").notNull(),
    /** When it last grew. */
    updatedAt: integer("updated_at").notNull(),
  },
  (t) => [
    index("rings_by_time").on(t.createdAt, t.id),
    index("merged_rings")
      .on(t.mergedInto)
      .where(sql`merged_into is not null`),
    index("cleared_rings")
      .on(t.clearedAt)
      .where(sql`cleared_at is not null`),
  ],
);

/** A verdict on a whole ring. It is stored first, and then carried out a few cases at a time. */
export const ringVerdicts = sqliteTable(
  "ring_verdicts",
  {
    id: text("id").primaryKey(),
    ringId: text("ring_id")
      .notNull()
      .references(() => rings.id),
    verdict: text("verdict").$type<Verdict>().notNull(),
    note: text("note"),
    author: text("author").notNull(),
    ban: integer("ban", { mode: "boolean" }).notNull(),
    /** The domains that it blocks, and the list entries that it had to make for that. */
    domains: text("domains", { mode: "json" }).$type<string[]>().notNull(),
    entries: text("entries", { mode: "json" }).$type<string[]>().notNull(),
    /** The ring's `clearedAt` before it. */
    wasClearedAt: integer("was_cleared_at"),
    state: text("state").$type<"resolving" | "resolved" | "undoing" | "undone">().notNull(),
    /** The lengths of `cases` and `excepted`, and how many of both have been dealt with in this state. */
    judged: integer("judged").notNull(),
    leftOut: integer("left_out").notNull(),
    done: integer("done").notNull(),
    undoneBy: text("undone_by"),
    createdAt: integer("created_at").notNull(),
    /** The cases that it resolves, and those whose accounts leave the ring instead. */
    cases: text("cases", { mode: "json" }).$type<string[]>().notNull(),
    excepted: text("excepted", { mode: "json" }).$type<string[]>().notNull(),
  },
  (t) => [index("verdicts_by_ring").on(t.ringId)],
);

export const caseNotes = sqliteTable(
  "case_notes",
  {
    id: text("id").primaryKey(),
    caseId: text("case_id")
      .notNull()
      .references(() => cases.id),
    author: text("author").notNull(),
    text: text("text").notNull(),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [index("notes_by_case").on(t.caseId)],
);

/** A lifted restriction stays, as history. */
export const restrictions = sqliteTable(
  "restrictions",
  {
    id: text("id").primaryKey(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    kind: text("kind").$type<RestrictionKind>().notNull(),
    source: text("source").$type<RestrictionSource>().notNull(),
    /** What the source restricts it for: a subscription, an invoice, or else the account itself. */
    subject: text("subject").notNull(),
    reason: text("reason").notNull(),
    /** The most that the period's usage may cost, or the sum to prepay. */
    amount: integer("amount"),
    currency: text("currency"),
    /** The scan whose level and amount it rests on. */
    scanId: text("scan_id"),
    caseId: text("case_id").references(() => cases.id),
    createdAt: integer("created_at").notNull(),
    liftedAt: integer("lifted_at"),
    liftReason: text("lift_reason"),
    /** The operator's email, where a person did it. */
    imposedBy: text("imposed_by"),
    liftedBy: text("lifted_by"),
  },
  (t) => [
    uniqueIndex("one_restriction")
      .on(t.accountId, t.source, t.subject)
      .where(sql`lifted_at is null`),
    index("restrictions_by_account").on(t.accountId, t.createdAt),
    index("restrictions_in_force")
      .on(t.source, t.kind, t.createdAt)
      .where(sql`lifted_at is null`),
  ],
);
