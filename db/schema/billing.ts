import { sql } from "drizzle-orm";
import { index, integer, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import type { RiskLevel } from "@/lib/words";
import { accounts } from "./people";

/** Our copy of a Stripe subscription, as of `readAt`. */
export const subscriptions = sqliteTable(
  "subscriptions",
  {
    id: text("id").primaryKey(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    status: text("status").notNull(),
    metered: integer("metered", { mode: "boolean" }).notNull(),
    currency: text("currency"),
    /** These two are set on a subscription to our own plan. A unit may cost a fraction of a cent. */
    meter: text("meter"),
    unitAmount: text("unit_amount"),
    periodStart: integer("period_start"),
    periodEnd: integer("period_end"),
    cancelAtPeriodEnd: integer("cancel_at_period_end", { mode: "boolean" }).notNull(),
    /** Its own, which goes before the Customer's. */
    paymentMethod: text("payment_method"),
    latestInvoice: text("latest_invoice"),
    /** Its newest scan that did not fail. */
    lastScanId: text("last_scan_id"),
    readAt: integer("read_at").notNull(),
  },
  (t) => [index("subscriptions_by_account").on(t.accountId)],
);

/** Our copy of a subscription's invoice. */
export const invoices = sqliteTable(
  "invoices",
  {
    id: text("id").primaryKey(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    subscription: text("subscription").notNull(),
    /** `unpaid`: a charge has failed, or it was written off. `open`: a draft, or no charge has failed yet. */
    state: text("state").$type<"open" | "unpaid" | "paid" | "void">().notNull(),
    total: integer("total").notNull(),
    amountDue: integer("amount_due").notNull(),
    currency: text("currency").notNull(),
    hostedUrl: text("hosted_url"),
    /** What the last scan before it said, if one looked at its period. */
    riskLevel: text("risk_level").$type<RiskLevel>(),
    createdAt: integer("created_at").notNull(),
    paidAt: integer("paid_at"),
  },
  (t) => [
    index("invoices_by_account").on(t.accountId, t.createdAt),
    index("invoices_by_level")
      .on(t.riskLevel, t.state)
      .where(sql`risk_level is not null`),
  ],
);

export const usage = sqliteTable(
  "usage",
  {
    id: text("id").primaryKey(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    freeUnits: integer("free_units").notNull(),
    paidUnits: integer("paid_units").notNull(),
    /** Null if all of it was free. */
    subscription: text("subscription").references(() => subscriptions.id),
    /** Whether it made the period's cost jump, which calls for a scan. */
    jump: integer("jump", { mode: "boolean" }).notNull(),
    createdAt: integer("created_at").notNull(),
    /** The identifier of the meter event that carries it, fixed before that is first sent. */
    batch: text("batch"),
    reportedAt: integer("reported_at"),
  },
  (t) => [
    index("usage_by_account").on(t.accountId, t.createdAt),
    index("unreported_usage")
      .on(t.subscription)
      .where(sql`reported_at is null`),
  ],
);

export const prepayments = sqliteTable(
  "prepayments",
  {
    id: text("id").primaryKey(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    state: text("state").$type<"pending" | "paid" | "failed">().notNull(),
    // The charge's terms are stored before it is made, so that a retry is the same request.
    customer: text("customer").notNull(),
    amount: integer("amount").notNull(),
    currency: text("currency").notNull(),
    paymentMethod: text("payment_method").notNull(),
    radarSession: text("radar_session"),
    paymentIntent: text("payment_intent").unique(),
    /** The start of the period whose usage its credit pays for first. */
    coversFrom: integer("covers_from").notNull(),
    createdAt: integer("created_at").notNull(),
    paidAt: integer("paid_at"),
    creditedAt: integer("credited_at"),
  },
  (t) => [
    // A double click joins the payment that is under way.
    uniqueIndex("one_pending_prepayment")
      .on(t.accountId)
      .where(sql`state = 'pending'`),
    index("prepayments_by_account").on(t.accountId, t.paidAt),
  ],
);

export const earlyInvoices = sqliteTable(
  "early_invoices",
  {
    id: text("id").primaryKey(),
    subscription: text("subscription")
      .notNull()
      .references(() => subscriptions.id),
    /** The period that it is to end. */
    periodStart: integer("period_start").notNull(),
    state: text("state").$type<"pending" | "issued" | "failed">().notNull(),
    error: text("error"),
    orderedBy: text("ordered_by").notNull(),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    // A double click, or two operators at once, end a period once.
    uniqueIndex("one_early_invoice")
      .on(t.subscription, t.periodStart)
      .where(sql`state <> 'failed'`),
    index("early_invoices_by_subscription").on(t.subscription),
  ],
);
