import { sql } from "drizzle-orm";
import { check, index, integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Identity } from "@/lib/platform/login-providers";
import type { AccountApiName } from "@/lib/platform/modes";
import type { Circumstances } from "@/lib/risk/circumstances";
import type { Evidence, Metadata } from "@/lib/risk/facts";
import type {
  AttemptType,
  Decision,
  FailureReason,
  FreeCredit,
  OnPass,
  Outcome,
  RadarSessionState,
  ScoredLevel,
  UnscoredReason,
} from "@/lib/risk/vocabulary";
import { cases } from "./cases";
import { accounts } from "./people";

/** One code that was asked for. `refused` is the address's fault, and `undelivered` the mail server's. */
export interface CodeMail {
  /** 1 for the first code. */
  number: number;
  state: "queued" | "sent" | "refused" | "undelivered" | "held_back";
  at: number;
  /** The mail server's, or the limit's. */
  words?: string;
}

export const attempts = sqliteTable(
  "attempts",
  {
    id: text("id").primaryKey(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    type: text("type").$type<AttemptType>().notNull(),
    /** Null where another app's user has none. */
    email: text("email"),
    byApi: integer("by_api", { mode: "boolean" }).notNull().default(false),
    deviceId: text("device_id"),
    ip: text("ip"),
    userAgent: text("user_agent"),
    /** The page that another app's visitor came from, kept so that a late evaluation sends the same. */
    referrer: text("referrer"),
    fingerprint: text("fingerprint"),
    /** The caller's own values, for an admin's rules. */
    metadata: text("metadata", { mode: "json" }).$type<Metadata>(),
    /** About the fields of the request that were left out. Null if there are none. */
    warnings: text("warnings", { mode: "json" }).$type<{ param: string; message: string }[]>(),
    radarSession: text("radar_session"),
    radarSessionState: text("radar_session_state").$type<RadarSessionState>().notNull(),
    evaluation: text("evaluation"),
    /** The report goes to the API that made the evaluation, about whom that was of: else the email. */
    evaluationApi: text("evaluation_api")
      .$type<AccountApiName>()
      .notNull()
      .default("customer_evaluations"),
    evaluatedCustomer: text("evaluated_customer"),
    evaluatedAt: integer("evaluated_at"),
    score: real("score"),
    riskLevel: text("risk_level").$type<ScoredLevel>(),
    unscoredReason: text("unscored_reason").$type<UnscoredReason>(),
    /** Null after a wrong password, when there was nothing to decide. */
    decision: text("decision").$type<Decision>(),
    /** It differs from `decision` only in monitor mode. These four are null where no policy decided. */
    policyDecision: text("policy_decision").$type<Decision>(),
    policyVersion: integer("policy_version"),
    evidence: text("evidence", { mode: "json" }).$type<Evidence>(),
    circumstances: text("circumstances", { mode: "json" }).$type<Circumstances>(),
    /** As decided then. Likewise the policy's differs only in monitor mode, and is null where none decided. */
    freeCredit: text("free_credit").$type<FreeCredit>().notNull().default("granted"),
    policyFreeCredit: text("policy_free_credit").$type<FreeCredit>(),
    explanation: text("explanation").notNull(),
    onPass: text("on_pass").$type<OnPass>(),
    /** What became of its codes, oldest first. One that was held back has no challenge to keep this. */
    codeMails: text("code_mails", { mode: "json" }).$type<CodeMail[]>(),
    caseId: text("case_id").references(() => cases.id),
    outcome: text("outcome").$type<Outcome>(),
    failureReason: text("failure_reason").$type<FailureReason>(),
    /** Whether its usage was restricted when it succeeded. */
    restricted: integer("restricted", { mode: "boolean" }).notNull().default(false),
    outcomeAt: integer("outcome_at"),
    reportedAt: integer("reported_at"),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    index("attempts_by_time").on(t.createdAt, t.id),
    index("attempts_by_account").on(t.accountId, t.createdAt, t.id),
    index("attempts_by_case")
      .on(t.caseId, t.createdAt, t.id)
      .where(sql`case_id is not null`),

    index("attempts_by_device")
      .on(t.deviceId, t.accountId, t.createdAt)
      .where(sql`decision is not null`),
    index("attempts_by_ip").on(t.ip, t.createdAt, t.id),
    index("attempts_by_evaluation").on(t.evaluation),
    index("attempts_by_radar_session")
      .on(t.radarSession)
      .where(sql`radar_session is not null`),
    index("attempts_with_warnings")
      .on(t.createdAt)
      .where(sql`warnings is not null`),
    check("scored_or_explained", sql`(risk_level is null) <> (unscored_reason is null)`),
  ],
);

/** The code itself is never stored: it is derived from the id, `sends` and the secret. */
export const challenges = sqliteTable(
  "challenges",
  {
    id: text("id").primaryKey(),
    attemptId: text("attempt_id")
      .notNull()
      .unique()
      .references(() => attempts.id),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    /** Null for another app's attempt, whose code works only through the API. */
    deviceId: text("device_id"),
    /** A sign-up's password waits here, so that a stranger's never reaches the account. */
    passwordHash: text("password_hash"),
    /** So does an identity that is new to the account. */
    identity: text("identity", { mode: "json" }).$type<Identity>(),
    /** What the mail calls the other app. */
    productName: text("product_name"),
    /** The last API request that sent a code or used a try. Its repeat does neither. */
    lastRequest: text("last_request"),

    sends: integer("sends").notNull(),
    tries: integer("tries").notNull(),
    createdAt: integer("created_at").notNull(),
    expiresAt: integer("expires_at").notNull(),
    closedAt: integer("closed_at"),
  },
  (t) => [
    index("challenges_by_device").on(t.deviceId, t.createdAt, t.id),
    index("open_challenges")
      .on(t.accountId)
      .where(sql`closed_at is null`),
  ],
);
