import { sql } from "drizzle-orm";
import {
  check,
  index,
  integer,
  primaryKey,
  sqliteTable,
  text,
  uniqueIndex,
} from "drizzle-orm/sqlite-core";
import type { AccountKind, CardCheck, CreditState, Role } from "@/lib/risk/vocabulary";

/** An operator's leave for whoever made this challenged attempt to come in once without a code. */
export interface CodeWaiver {
  attemptId: string;
  until: number;
}

export const accounts = sqliteTable(
  "accounts",
  {
    id: text("id").primaryKey(),
    kind: text("kind").$type<AccountKind>().notNull(),
    email: text("email"),
    emailKey: text("email_key"),
    /** A sign-up is completed once either of these two is set. Until then anyone may sign up with the email. */
    passwordHash: text("password_hash"),
    /** When whoever can log in showed that the mailbox is theirs: by a code, a mailed link or a provider. */
    emailProvedAt: integer("email_proved_at"),
    /** When it was let in with no such proof. Null if it is from a release that asked for none, and is trusted as then. */
    unprovedSince: integer("unproved_since"),
    /** In place of `emailKey`, while another account has the address: before this one takes it over, or after it has lost it. */
    claimedEmailKey: text("claimed_email_key"),
    /** When another sign-up took over its address. It has had no `emailKey` since. */
    emailLostAt: integer("email_lost_at"),
    /** Another app's own id for its user. */
    externalId: text("external_id").unique(),
    bannedAt: integer("banned_at"),
    /** Set while a reviewer wants its next sign-up let through. */
    pardonedAt: integer("pardoned_at"),
    codeWaiver: text("code_waiver", { mode: "json" }).$type<CodeWaiver>(),
    erasedAt: integer("erased_at"),
    /** Null for an account from before credit could be withheld, which keeps it whatever is found. */
    credit: text("credit").$type<CreditState>(),
    /** Why and when it last changed. */
    creditReason: text("credit_reason"),
    creditChangedAt: integer("credit_changed_at"),
    /** The operator or API key that decided it, if it wasn't the policy or a card. */
    creditSetBy: text("credit_set_by"),
    /** How the best of its saved cards stood when they were last read. */
    cardCheck: text("card_check").$type<CardCheck>(),
    ringId: text("ring_id"),
    customer: text("customer").unique(),
    /** The last Customer that it had and that was deleted at Stripe. */
    deletedCustomer: text("deleted_customer"),
    /** The spelling that the Customer is made with: a repeated request must be the same request. */
    customerEmail: text("customer_email"),
    /** Our copy of the Customer's default payment method and balance, as of `syncedAt`. */
    paymentMethod: text("payment_method"),
    cardBrand: text("card_brand"),
    cardLast4: text("card_last4"),
    balance: integer("balance").notNull().default(0),
    syncedAt: integer("synced_at"),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    // Two tabs can sign up at once; the slower one joins the first one's account.
    // Another app's users are told apart by its own ids, and may have had one email.
    uniqueIndex("one_account_per_email")
      .on(t.kind, t.emailKey)
      .where(sql`kind <> 'scan' and external_id is null`),
    index("accounts_by_email").on(t.emailKey),
    index("accounts_by_claim")
      .on(t.claimedEmailKey)
      .where(sql`claimed_email_key is not null`),
    index("accounts_by_time").on(t.createdAt, t.id),
    index("accounts_by_ring")
      .on(t.ringId, t.createdAt, t.id)
      .where(sql`ring_id is not null`),
    index("withheld_in_rings")
      .on(t.createdAt, t.id)
      .where(sql`ring_id is not null and credit = 'withheld'`),
    index("accounts_by_deleted_customer")
      .on(t.deletedCustomer)
      .where(sql`deleted_customer is not null`),
    index("accounts_by_method")
      .on(t.paymentMethod)
      .where(sql`payment_method is not null`),
  ],
);

/** A Customer that the account had, until another app named a different one. */
export const replacedCustomers = sqliteTable(
  "replaced_customers",
  {
    customer: text("customer").primaryKey(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    /** When our copy of its subscriptions and invoices was asked for. */
    syncedAt: integer("synced_at").notNull(),
  },
  (t) => [index("replaced_customers_by_account").on(t.accountId)],
);

/** An `external_id` that the account had, until another app named its Customer with a different one. */
export const replacedIds = sqliteTable(
  "replaced_ids",
  {
    externalId: text("external_id").primaryKey(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
  },
  (t) => [index("replaced_ids_by_account").on(t.accountId)],
);

/** Who an account's owner is at a provider of social login. */
export const identities = sqliteTable(
  "identities",
  {
    issuer: text("issuer").notNull(),
    subject: text("subject").notNull(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    primaryKey({ columns: [t.issuer, t.subject] }),
    uniqueIndex("one_identity_per_issuer").on(t.accountId, t.issuer),
  ],
);

export const operators = sqliteTable(
  "operators",
  {
    id: text("id").primaryKey(),
    email: text("email").notNull(),
    emailKey: text("email_key").notNull().unique(),
    /** Null for one who has only single sign-on. */
    passwordHash: text("password_hash"),
    /** Who they are at the provider, from their first single sign-on. After it the email no longer counts. */
    ssoIssuer: text("sso_issuer"),
    ssoSubject: text("sso_subject"),
    role: text("role").$type<Role>().notNull(),
    /** Set until an invitation is taken up. Its password, which an admin has seen, works only to choose another. */
    inviteExpiresAt: integer("invite_expires_at"),
    /** Set once TOTP is on. The TOTP key is derived from it and the secret, and is not stored. */
    totpSeed: text("totp_seed"),
    /** The time step of the last code, which no code may use again. */
    totpStep: integer("totp_step"),
    /** Hashes of the recovery codes that are left. */
    recoveryCodes: text("recovery_codes", { mode: "json" }).$type<string[]>(),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    check("known_role", sql`role in ('admin', 'reviewer')`),
    uniqueIndex("one_operator_per_identity").on(t.ssoIssuer, t.ssoSubject),
  ],
);

/** Ended sessions stay: they are the record of which devices have been let in. */
export const sessions = sqliteTable(
  "sessions",
  {
    id: text("id").primaryKey(),
    tokenHash: text("token_hash").notNull().unique(),
    accountId: text("account_id").references(() => accounts.id),
    operatorId: text("operator_id").references(() => operators.id),
    deviceId: text("device_id").notNull(),
    ip: text("ip"),
    userAgent: text("user_agent"),
    createdAt: integer("created_at").notNull(),
    expiresAt: integer("expires_at").notNull(),
    endedAt: integer("ended_at"),
    /** An operator's password was right, and their second factor is still to come. */
    awaitsCode: integer("awaits_code", { mode: "boolean" }).notNull().default(false),
  },
  (t) => [
    index("sessions_by_account").on(t.accountId, t.deviceId),
    index("open_sessions")
      .on(t.accountId, t.expiresAt)
      .where(sql`ended_at is null`),
    index("sessions_by_operator")
      .on(t.operatorId, t.deviceId)
      .where(sql`operator_id is not null`),
    check("one_holder", sql`(account_id is null) <> (operator_id is null)`),
  ],
);

export const passwordResets = sqliteTable(
  "password_resets",
  {
    id: text("id").primaryKey(),
    accountId: text("account_id")
      .notNull()
      .references(() => accounts.id),
    createdAt: integer("created_at").notNull(),
    expiresAt: integer("expires_at").notNull(),
    closedAt: integer("closed_at"),
    usedOnDevice: text("used_on_device"),
  },
  (t) => [index("resets_by_account").on(t.accountId)],
);
