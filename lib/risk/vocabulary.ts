/** The product's vocabulary, shared by code, tables and pages. docs/concepts.md defines it. */

export const ROLES = ["admin", "reviewer"] as const;
export type Role = (typeof ROLES)[number];

export const ACCOUNT_KINDS = ["form", "api", "scan"] as const;
export type AccountKind = (typeof ACCOUNT_KINDS)[number];

export const ATTEMPT_TYPES = ["registration", "login"] as const;
export type AttemptType = (typeof ATTEMPT_TYPES)[number];

/** Each signal is also a kind of abuse, and so a kind of case. */
export const SIGNALS = ["multi_accounting", "account_sharing", "non_payment_abuse"] as const;
export type Signal = (typeof SIGNALS)[number];

export const SIGNAL_OF = {
  registration: "multi_accounting",
  login: "account_sharing",
} as const satisfies Record<AttemptType, Signal>;

/** The levels that say something about risk, from least to most. */
export const SCORED_LEVELS = ["low", "normal", "elevated", "highest"] as const;
export type ScoredLevel = (typeof SCORED_LEVELS)[number];

export const RISK_LEVELS = [...SCORED_LEVELS, "not_assessed", "unknown"] as const;
export type RiskLevel = (typeof RISK_LEVELS)[number];

/** From the mildest to the strictest. */
export const DECISIONS = ["allow", "review", "challenge", "block"] as const;
export type Decision = (typeof DECISIONS)[number];

/** Whether a kind of abuse is acted on, or its decisions are only recorded. */
export const POLICY_MODES = ["enforce", "monitor"] as const;

export const STRENGTHS = ["weak", "moderate", "strong"] as const;
export type Strength = (typeof STRENGTHS)[number];

export const LISTS = ["allow", "block"] as const;
export type ListName = (typeof LISTS)[number];

export const ENTRY_KINDS = ["email", "domain", "ip", "device"] as const;
export type EntryKind = (typeof ENTRY_KINDS)[number];

/** What sign-ups are counted by. A farm shows in many of them together, and one alone ties nobody. */
export type GroupKind = "network" | "prefix" | "provider" | "browser" | "domain" | "series";

/** What accounts can have in common. `signup` is the device that an account was made on. */
export type LinkKind = "device" | "signup" | "card" | "mailbox" | GroupKind;

/** What is remembered of an erased account, as keyed hashes. */
export type ErasedKind = "mailbox" | "unproved_mailbox" | "device" | "card";

/** An account that has not shown an address to be its own. An `unused` one was never let in with it either. */
export type Unproved = "in_use" | "unused";

/** What is strong enough to join accounts into a ring. */
export type RingTieKind = "device" | "mailbox" | "card" | "domain" | "series" | "browser";

export const FREE_CREDITS = ["granted", "withheld"] as const;
export type FreeCredit = (typeof FREE_CREDITS)[number];

/**
 * An account's free credit. `earned` was granted for a card of its own, and `approved` by a reviewer.
 * `unconfirmed` is withheld only until the address is proved.
 */
export type CreditState = FreeCredit | "earned" | "approved" | "unconfirmed";

/** What a saved card shows, from the best to the worst. Only one's `own` earns the free credit. */
export const CARD_CHECKS = ["own", "wallet", "prepaid", "used"] as const;
export type CardCheck = (typeof CARD_CHECKS)[number];

/** What a draft policy would do to a sign-up's free credit. */
export const CREDIT_MOVES = ["gains", "loses"] as const;
export type CreditMove = (typeof CREDIT_MOVES)[number];

/** What follows a person from one account to the next. */
export type Mark = "banned" | "disputed" | "unpaid";

/** `open` may yet be paid in time. `forgiven` was written off with no failed payment. */
export type InvoiceState = "open" | "unpaid" | "paid" | "void" | "forgiven";

/** Why an invoice is a debt. */
export type DebtCause = "payment_failed" | "overdue" | "written_off" | "first_debit_failed";

/** Where a challenge to a charge stands. `closed` ended with the money still the company's, or refunded. */
export type DisputeStage = "fraud_warning" | "inquiry" | "chargeback" | "lost" | "closed";

export type Outcome = "success" | "failed";
export type FailureReason =
  "blocked" | "challenge_failed" | "wrong_password" | "superseded" | "other";

export type RadarSessionState = "sent" | "missing" | "refused";

/** Why a call to Stripe gave nothing that we can use. */
export type StripeFault =
  | "timeout"
  | "unreachable"
  | "rate_limited"
  | "server_error"
  | "bad_reply"
  | "not_permitted"
  | "conflict"
  | "refused";

export type UnscoredReason =
  | StripeFault
  | "no_signal"
  | "unknown_level"
  | "pending"
  | "deferred"
  | "not_asked"
  | "imported"
  | "breaker_open"
  | "no_email_or_customer"
  | "no_radar";

export const SCAN_STATUSES = ["evaluated", "unchanged", "skipped", "failed"] as const;
export type ScanStatus = (typeof SCAN_STATUSES)[number];

export const RUN_TRIGGERS = ["command", "dashboard", "schedule"] as const;
export type RunTrigger = (typeof RUN_TRIGGERS)[number];

export const RUN_STATES = ["running", "finished", "limit_reached", "stopped", "failed"] as const;
export type RunState = (typeof RUN_STATES)[number];

export const RESTRICTION_KINDS = ["limited", "paused", "prepayment_required"] as const;
export type RestrictionKind = (typeof RESTRICTION_KINDS)[number];
export type RestrictionSource = "scan" | "invoice" | "operator" | "late_score" | "no_radar_session";

/** What a scan can call for: nothing, a case alone, or a case and a restriction. */
export const SCAN_OUTCOMES = ["allow", "review", ...RESTRICTION_KINDS] as const;
export type ScanOutcome = (typeof SCAN_OUTCOMES)[number];

/** The statuses of the subscriptions that a run looks at. */
export const SCANNED_STATUSES = ["active", "trialing", "past_due", "unpaid"] as const;
export const ENDED_STATUSES = ["canceled", "incomplete_expired"] as const;

export const SEVERITIES = ["low", "medium", "high"] as const;
export type Severity = (typeof SEVERITIES)[number];

export const VERDICTS = ["abuse", "legitimate"] as const;
export type Verdict = (typeof VERDICTS)[number];

export const AUDIT_ACTIONS = [
  "case_resolved",
  "verdict_undone",
  "ring_resolved",
  "ring_verdict_undone",
  "case_assigned",
  "note_added",
  "ban_lifted",
  "let_in",
  "restriction_imposed",
  "restriction_lifted",
  "credit_granted",
  "credit_withheld",
  "credit_worth_set",
  "early_invoice_ordered",
  "sessions_ended",
  "run_started",
  "run_stopped",
  "exported",
  "account_erased",
  "address_taken_over",
  "policy_saved",
  "entry_saved",
  "entry_removed",
  "list_imported",
  "key_created",
  "key_revoked",
  "webhook_set",
  "alerts_added",
  "alerts_changed",
  "alerts_removed",
  "operator_saved",
  "operator_removed",
  "password_changed",
  "single_sign_on_linked",
  "totp_changed",
  "totp_required",
] as const;
export type AuditAction = (typeof AUDIT_ACTIONS)[number];

export const ALERT_CHANNELS = ["slack", "discord", "mail"] as const;
export type AlertChannel = (typeof ALERT_CHANNELS)[number];

/** What a destination can ask for. */
export const ALERT_KINDS = ["ring", "surge", "dispute", "health"] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];
export type AlertEvent = Exclude<AlertKind, "health"> | "health_red" | "health_green";

/** The first day's checklist, and the kinds of app that it has snippets for. */
export const STEPS = [
  "keys",
  "webhook",
  "attempt",
  "outcome",
  "import",
  "run",
  "monitor",
  "enforce",
] as const;
export type StepName = (typeof STEPS)[number];
export const FRAMEWORKS = ["better-auth", "authjs", "express", "web", "python", "http"] as const;
export type Framework = (typeof FRAMEWORKS)[number];

/** The periods that the dashboard offers, in days. */
export const PERIODS = ["7", "30", "90"] as const;
export type Period = (typeof PERIODS)[number];

export const SCOPES = ["decide", "all"] as const;
export type Scope = (typeof SCOPES)[number];

/** What follows once a challenged attempt succeeds. */
export type OnPass = "end_other_sessions" | "limit";

export function isOneOf<T extends string>(words: readonly T[], value: unknown): value is T {
  return words.some((word) => word === value);
}
