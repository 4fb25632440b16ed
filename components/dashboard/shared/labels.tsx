/** How the dashboard shows each word of the vocabulary. Colour is never the only cue. */
import type { ReactNode } from "react";
import { Badge, type Tone } from "@/components/ui/badge";
import { describeCard } from "@/components/ui/card-name";
import { Nothing } from "@/components/ui/table";
import type { Scan } from "@/db/queries/scans/scans";
import { formatMoney } from "@/lib/platform/money";
import { customNameIn } from "@/lib/risk/custom/names";

// Maps, since a word may come from Stripe, and an object would find "constructor" in itself.
const LABELS = new Map(
  Object.entries({
    ok: "OK",
    api: "API",
    days: "Period",
    only: "Selection",
    me: "Mine",
    nobody: "Unassigned",
    credit: "Free credit",
    gains: "Gains the credit",
    loses: "Loses the credit",
    totp: "Second factor",
    totp_changed: "Second factor changed",
    totp_required: "Second factor required",
    low_severity: "Low",
    medium_severity: "Medium",
    high_severity: "High",
    one_to_seven_days: "1 to 7 days",
    ip: "IP range",
    warning_needs_response: "Inquiry",
    warning_under_review: "Inquiry under review",
    warning_closed: "Inquiry closed",
    registration: "Sign-up",
    multi_accounting: "Multi-accounting",
    non_payment_abuse: "Non-payment",
  }),
);

const TONES = new Map(
  Object.entries<Tone>({
    elevated: "warn",
    medium_severity: "warn",
    high_severity: "danger",
    abuse: "danger",
    review: "warn",
    challenge: "warn",
    moderate: "warn",
    strong: "danger",
    expired: "unknown",
    limited: "warn",
    withheld: "warn",
    highest: "danger",
    block: "danger",
    paused: "danger",
    prepayment_required: "danger",
    failed: "danger",
    failing: "danger",
    banned: "danger",
    warning: "warn",
    undelivered: "warn",
    refused: "warn",
    held_back: "warn",
    unverified: "unknown",
    revoked: "unknown",
    unpaid: "danger",
    past_due: "warn",
    lost: "danger",
    needs_response: "warn",
    fraud_warning: "warn",
    limit_reached: "warn",
    not_assessed: "unknown",
    unknown: "unknown",
    unscored: "unknown",
    skipped: "unknown",
  }),
);

export function label(word: string): string {
  return (
    LABELS.get(word) ??
    customNameIn(word) ??
    word.charAt(0).toUpperCase() + word.slice(1).replaceAll("_", " ")
  );
}

export const optionsOf = (words: readonly string[]): [string, string][] =>
  words.map((word) => [word, label(word)]);

export const toneOf = (word: string): Tone => TONES.get(word) ?? "plain";

export function Word({ children: word }: { children: string }): ReactNode {
  return <Badge tone={toneOf(word)}>{label(word)}</Badge>;
}

/** A scan's level, or what it has in place of one. */
export const scanWord = ({ riskLevel, status }: Pick<Scan, "riskLevel" | "status">): string =>
  riskLevel ?? (status === "evaluated" ? "unscored" : status);

export const ownerOf = (row: {
  accountEmail: string | null;
  accountCustomer: string | null;
  externalId?: string | null;
}): string => row.accountEmail ?? row.externalId ?? row.accountCustomer ?? "Unknown account";

export function money({
  amount,
  currency,
}: {
  amount: number | null;
  currency: string | null;
}): string | null {
  return amount === null || currency === null ? null : formatMoney({ amount, currency });
}

export function CardOf({ cardBrand, cardLast4 }: Pick<Scan, "cardBrand" | "cardLast4">): ReactNode {
  return cardLast4 ? describeCard(cardBrand, cardLast4) : <Nothing />;
}

export function RestrictionBadges({
  banned,
  restrictions,
}: {
  banned: boolean;
  restrictions: string[];
}): ReactNode {
  const words = banned ? ["banned", ...restrictions] : restrictions;
  if (words.length === 0) return <Nothing />;
  return (
    <span className="inline-flex flex-wrap gap-1">
      {words.map((word) => (
        <Word key={word}>{word}</Word>
      ))}
    </span>
  );
}
