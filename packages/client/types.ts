/** The shapes of the HTTP API. The server's schemas are checked against these as it compiles. */

export type Decision = "allow" | "review" | "challenge" | "block";
export type Signal = "multi_accounting" | "account_sharing" | "non_payment_abuse";
export type RiskLevel = "low" | "normal" | "elevated" | "highest" | "not_assessed" | "unknown";
export type FreeCredit = "granted" | "withheld";

export interface AttemptParams {
  type: "registration" | "login";
  /** With true, the account's history may overrule `type`: for a caller that can't tell the two apart. */
  infer_type?: boolean | null;
  /** It may be left out if there is an `external_id`. */
  email?: string | null;
  radar_session?: string | null;
  ip?: string | null;
  user_agent?: string | null;
  /** The visitor's Referer header, which Radar gets if there is no Radar Session. */
  referrer?: string | null;
  device_id?: string | null;
  /** From `collect()`, or any text that stays the same when a browser's cookies are cleared. */
  fingerprint?: string | null;
  /** Your own id for the user. */
  external_id?: string | number | null;
  /** The Stripe Customer that you bill, if there is one already. */
  customer?: string | null;
  /** Up to 20 values for an admin's own rules. A key has at most 40 characters, and a text 500. */
  metadata?: Record<string, string | number | boolean | null> | null;
}

/** An optional field that could not be read, and was left out. */
export interface Warning {
  param: string;
  message: string;
}

export interface Attempt {
  id: string;
  type: "registration" | "login";
  email: string | null;
  external_id: string | null;
  customer: string | null;
  /** What to do. */
  decision: Decision;
  policy_decision: Decision;
  /** Whether to give this account whatever new ones get for nothing. It may pay and use the product either way. */
  free_credit: FreeCredit;
  /** Whether to end the user's other sessions if the challenge passes. */
  end_other_sessions: boolean;
  /** Null if Radar gave no level; `unscored_reason` then says why. */
  evaluation: { id: string; signal: Signal; score: number | null; risk_level: RiskLevel } | null;
  unscored_reason: string | null;
  findings: { rule: string; strength: "weak" | "moderate" | "strong"; summary: string }[];
  warnings: Warning[];
  outcome: "success" | "failed" | null;
  reported: boolean;
  created_at: string;
}

export interface OutcomeParams {
  outcome: "success" | "failed";
  reason?: "blocked" | "challenge_failed" | "other" | null;
}

export interface SendCodeParams {
  /** What the mail calls your product. The API key's name, if left out. */
  product_name?: string | null;
}

export interface CodeSent {
  expires_at: string;
  tries_left: number;
  resends_left: number;
}

export interface CodeChecked {
  passed: boolean;
  /** At 0 the challenge is over. */
  tries_left: number;
}

export interface Access {
  state: "ok" | "limited" | "paused" | "prepayment_required" | "banned";
  /** In minor units: the most that this period's usage may cost, or the sum to prepay. */
  amount: number | null;
  currency: string | null;
  pay_url: string | null;
  free_credit: FreeCredit;
}

export interface Erasure {
  external_id: string;
  /** False if there was no such account, as on a repeat. */
  erased: boolean;
}

export interface Scan {
  id: string;
  subscription: string;
  customer: string;
  status: "evaluated" | "unchanged" | "skipped" | "failed";
  reason: string | null;
  amount: number | null;
  currency: string | null;
  payment_method: string | null;
  evaluation: string | null;
  risk_level: RiskLevel | null;
  created_at: string;
}

export interface Case {
  id: string;
  kind: Signal;
  status: "open" | "resolved";
  email: string | null;
  customer: string | null;
  external_id: string | null;
  risk_level: RiskLevel | null;
  summary: string;
  /** The ring that its account is in. */
  ring: string | null;
  verdict: "abuse" | "legitimate" | null;
  note: string | null;
  created_at: string;
  resolved_at: string | null;
}

export interface ResolutionParams {
  verdict: "abuse" | "legitimate";
  note?: string | null;
  ban?: boolean | null;
}

/** Accounts that strong ties show to be one person's. Each has a case of its own. */
export interface Ring {
  id: string;
  /** It is open while one of its cases is, so a new member opens it again. */
  status: "open" | "resolved";
  size: number;
  open_cases: number;
  ties: { kind: "device" | "mailbox" | "card" | "domain" | "series" | "browser"; label: string }[];
  /** The verdict that most of its cases have. Null while it is open. */
  verdict: "abuse" | "legitimate" | null;
  created_at: string;
  resolved_at: string | null;
}

export interface RingResolutionParams extends ResolutionParams {
  /** The ids of cases to leave out. Their accounts leave the ring, and the cases stay open. */
  except?: string[] | null;
  /** With `abuse`: block the ring's domains, but none that an account in `except` uses. */
  block_domains?: boolean | null;
}

export interface ResolvedRing extends Ring {
  blocked_domains: string[];
}

export interface PageParams {
  limit?: number;
  cursor?: string | null;
}

export interface CasesParams extends PageParams {
  /** Only the cases of this ring. */
  ring?: string;
}

export interface List<Item> {
  data: Item[];
  next_cursor: string | null;
}

export type WebhookData =
  | { type: "case.opened" | "case.resolved"; data: Case }
  | {
      type: "restriction.changed";
      data: Access & { customer: string | null; external_id: string | null };
    }
  | {
      type: "free_credit.changed";
      data: { customer: string | null; external_id: string | null; free_credit: FreeCredit };
    }
  | { type: "attempt.scored"; data: Attempt };

/** The body of an outgoing webhook. */
export type WebhookEvent = WebhookData & { timestamp: string };
