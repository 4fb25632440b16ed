import { sql } from "drizzle-orm";
import { index, integer, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import type { Evidence } from "@/lib/risk/facts";
import type { RiskLevel, RunState, RunTrigger, ScanStatus } from "@/lib/risk/vocabulary";
import { cases } from "./cases";
import { accounts } from "./people";

export const runs = sqliteTable(
  "runs",
  {
    id: text("id").primaryKey(),
    trigger: text("trigger").$type<RunTrigger>().notNull(),
    state: text("state").$type<RunState>().notNull(),
    /** Every subscription up to this one, in Stripe's order, has been looked at. */
    cursor: text("cursor"),
    /** The run that began the pass, if this one goes on from where another ended early. */
    continues: text("continues"),
    stopAskedAt: integer("stop_asked_at"),
    /** Whoever holds the token works on the run; once the lease lapses, anyone may take it. */
    leaseToken: text("lease_token"),
    leaseUntil: integer("lease_until").notNull(),
    evaluated: integer("evaluated").notNull().default(0),
    unchanged: integer("unchanged").notNull().default(0),
    skipped: integer("skipped").notNull().default(0),
    failed: integer("failed").notNull().default(0),
    error: text("error"),
    createdAt: integer("created_at").notNull(),
    endedAt: integer("ended_at"),
  },
  (t) => [
    // The command, the schedule and the button can start a run at once; one of them does.
    uniqueIndex("one_run_at_a_time")
      .on(t.state)
      .where(sql`state = 'running'`),
    index("runs_by_time").on(t.createdAt, t.id),
  ],
);

export const scans = sqliteTable(
  "scans",
  {
    id: text("id").primaryKey(),
    runId: text("run_id").references(() => runs.id),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    subscription: text("subscription").notNull(),
    customer: text("customer").notNull(),
    periodEnd: integer("period_end"),
    status: text("status").$type<ScanStatus>().notNull(),
    reason: text("reason"),
    amount: integer("amount"),
    currency: text("currency"),
    /** Nothing was due, and `amount` is the restricted subscription's last one. */
    standsIn: integer("stands_in", { mode: "boolean" }).notNull().default(false),
    paymentMethod: text("payment_method"),
    cardBrand: text("card_brand"),
    cardLast4: text("card_last4"),
    /** An `unchanged` scan carries these three over from the scan before it. */
    evaluation: text("evaluation"),
    evaluatedAt: integer("evaluated_at"),
    riskLevel: text("risk_level").$type<RiskLevel>(),
    /** The levels of the evaluation's other signals, such as `card_testing`. They decide nothing. */
    signals: text("signals", { mode: "json" }).$type<Record<string, string>>(),
    evidence: text("evidence", { mode: "json" }).$type<Evidence>(),
    policyVersion: integer("policy_version"),
    caseId: text("case_id").references(() => cases.id),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    uniqueIndex("one_scan_per_run").on(t.runId, t.subscription),
    index("scans_by_time").on(t.createdAt, t.id),
    index("scans_by_run").on(t.runId, t.createdAt, t.id),
    index("levels_by_run").on(t.runId, t.status, t.riskLevel),
    index("scans_by_account").on(t.accountId, t.createdAt, t.id),
    index("scans_by_subscription").on(t.subscription, t.createdAt, t.id),
    index("scans_by_evaluation")
      .on(t.evaluation)
      .where(sql`evaluation is not null`),
    index("scans_by_method")
      .on(t.paymentMethod, t.accountId)
      .where(sql`payment_method is not null`),
    index("scans_by_case")
      .on(t.caseId, t.createdAt, t.id)
      .where(sql`case_id is not null`),
  ],
);
