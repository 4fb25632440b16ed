import { sql } from "drizzle-orm";
import { index, integer, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import type { Packages, Tiers } from "@/lib/platform/pricing";
import type { DebtCause, DisputeStage, InvoiceState, RiskLevel } from "@/lib/risk/vocabulary";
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
    /** These five are set on a subscription to our own plan. The last three are its `Pricing`. */
    meter: text("meter"),
    price: text("price"),
    unitAmount: text("unit_amount"),
    tiers: text("tiers", { mode: "json" }).$type<Tiers>(),
    packages: text("packages", { mode: "json" }).$type<Packages>(),
    periodStart: integer("period_start"),
    periodEnd: integer("period_end"),
    cancelAtPeriodEnd: integer("cancel_at_period_end", { mode: "boolean" }).notNull(),
    /** When it ended, or is set to. */
    endsAt: integer("ends_at"),
    /** Its own, which goes before the Customer's. */
    paymentMethod: text("payment_method"),
    latestInvoice: text("latest_invoice"),
    /** Its newest scan that did not fail. */
    lastScanId: text("last_scan_id"),
    readAt: integer("read_at").notNull(),
  },
  (t) => [
    index("subscriptions_by_account").on(t.accountId),
    index("subscriptions_by_method")
      .on(t.paymentMethod)
      .where(sql`payment_method is not null`),
  ],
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
    state: text("state").$type<InvoiceState>().notNull(),
    /**
     * Why it is a debt, or once was; `none` if it never was. Null on a row of schema 5, whose state
     * was told without the invoice's payments, until its next sync.
     */
    debt: text("debt").$type<DebtCause | "none">(),
    total: integer("total").notNull(),
    amountDue: integer("amount_due").notNull(),
    amountPaid: integer("amount_paid").notNull().default(0),
    currency: text("currency").notNull(),
    /** It says that the invoice has a page. The link itself expires, so it is fetched when opened. */
    hostedUrl: text("hosted_url"),
    /** What the last scan before it said, if one looked at its period. */
    riskLevel: text("risk_level").$type<RiskLevel>(),
    createdAt: integer("created_at").notNull(),
    /** Null unless money paid for it: an invoice that was too small to charge is `paid` too. */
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
    /** What it added to its period's cost, which under tiers depends on the usage before it. Null in schema 5. */
    cost: integer("cost"),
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
    /** How much of it has been refunded or is disputed, as of `readAt`. */
    takenBack: integer("taken_back").notNull().default(0),
    readAt: integer("read_at").notNull().default(0),
    /** How much of that has come off the Customer's balance at Stripe. */
    debited: integer("debited").notNull().default(0),
    /** A change of the balance is numbered and stored before it is made, so that a retry is the same request. */
    adjustments: integer("adjustments").notNull().default(0),
    adjustingBy: integer("adjusting_by"),
  },
  (t) => [
    // A double click joins the payment that is under way.
    uniqueIndex("one_pending_prepayment")
      .on(t.accountId)
      .where(sql`state = 'pending'`),
    index("prepayments_by_account").on(t.accountId, t.paidAt),
    index("prepayments_by_time").on(t.createdAt, t.id),
  ],
);

/** Our copy of a dispute or an early fraud warning, as of `readAt`. */
export const disputes = sqliteTable(
  "disputes",
  {
    id: text("id").primaryKey(),
    /** Null for a charge that has no Customer. */
    accountId: text("account_id").references(() => accounts.id),
    charge: text("charge").notNull(),
    stage: text("stage").$type<DisputeStage>().notNull(),
    /** Stripe's own words: a dispute's status and reason, or a warning's type of fraud. */
    status: text("status"),
    reason: text("reason"),
    amount: integer("amount").notNull(),
    currency: text("currency").notNull(),
    createdAt: integer("created_at").notNull(),
    readAt: integer("read_at").notNull(),
  },
  (t) => [
    index("disputes_by_account").on(t.accountId, t.createdAt),
    index("disputes_by_stage").on(t.stage),
    index("disputes_by_charge").on(t.charge),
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
