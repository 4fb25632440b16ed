/** Whether a new account gets its free credit. This never changes who gets in. */
import type { Finding } from "./facts";
import type { Policy } from "./policy";
import {
  SCORED_LEVELS,
  type AttemptType,
  type CardCheck,
  type CreditState,
  type Decision,
  type FreeCredit,
  type ScoredLevel,
} from "./vocabulary";

export const freeCreditOf = (state: CreditState | null | undefined): FreeCredit =>
  state === "withheld" || state === "unconfirmed" ? "withheld" : "granted";

/** Whether evidence against the account would still withhold it. */
export const isUndecided = (state: CreditState | null): boolean =>
  state === "granted" || state === "unconfirmed";

interface Entrant {
  type: AttemptType;
  byApi: boolean;
  policyDecision: Decision | null;
  emailProved?: boolean;
}

/** Whether the policy lets this sign-up in with no proof of its address, and keeps the credit until there is. */
export const waitsForConfirmation = (
  { type, byApi, policyDecision, emailProved }: Entrant,
  { freeCredit }: Policy,
): boolean =>
  freeCredit.needsConfirmation &&
  type === "registration" &&
  !byApi &&
  !emailProved &&
  (policyDecision === "allow" || policyDecision === "review");

function levelWithholds(level: ScoredLevel | null, { freeCredit }: Policy): boolean {
  const { radarLevel } = freeCredit;
  if (level === null || radarLevel === "never") return false;
  return SCORED_LEVELS.indexOf(level) >= SCORED_LEVELS.indexOf(radarLevel);
}

/** Why the credit is withheld, in sentences for an operator. Null if it isn't. */
export function reasonToWithhold(
  level: ScoredLevel | null,
  findings: Finding[],
  policy: Policy,
): string | null {
  const reasons = findings.filter(({ withholds }) => withholds).map(({ summary }) => `${summary}.`);
  if (levelWithholds(level, policy))
    reasons.unshift(`Radar rated the sign-up ${level} for multi-accounting.`);
  return reasons.length > 0 ? reasons.join(" ") : null;
}

/** These give each device a card number of its own, so one card would pass for many. */
const TOKENISING_WALLETS = new Set(["apple_pay", "google_pay", "samsung_pay"]);

/** A card of `unknown` funding counts: that is a gap in Stripe's data, and no choice of its holder's. */
export function checkCard(
  { funding, wallet }: { funding: string | null; wallet: string | null },
  isUsedElsewhere: boolean,
): CardCheck {
  if (isUsedElsewhere) return "used";
  if (funding === "prepaid") return "prepaid";
  return TOKENISING_WALLETS.has(wallet ?? "") ? "wallet" : "own";
}

export interface CreditHolder {
  creditSetBy: string | null;
  ringId: string | null;
  bannedAt: number | null;
}

/** Whether no card can grant this account's credit. */
export const needsReviewer = ({ creditSetBy, ringId, bannedAt }: CreditHolder): boolean =>
  creditSetBy !== null || ringId !== null || bannedAt !== null;
