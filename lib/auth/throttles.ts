/** Every throttle's limit. They are counted in the database, so a restart resets none. */
import type { Throttle } from "@/db/queries/system/throttles";
import { emailKey } from "@/lib/platform/email";
import { networkOf, prefixOf } from "@/lib/platform/network";
import { DAY, HOUR, MINUTE } from "@/lib/platform/time";
import { kindOfDomain } from "@/lib/risk/mail/domain-kinds";
import type { Rates, Source, Sources } from "./usual-rate";
import type { Visitor } from "./visitor";

export type SessionKind = "account" | "operator";

const throttle = (limit: number, windowMs: number, ...key: string[]): Throttle => ({
  key: key.join(" "),
  limit,
  windowMs,
});

/** A device that the owner has used has a count of its own, which no stranger can use up. */
export function failedLogins(
  kind: SessionKind,
  email: string,
  visitor: Visitor,
  ownDevice: boolean,
): Throttle[] {
  const who = emailKey(email);
  const network = networkOf(visitor.ip);
  const window = 15 * MINUTE;
  if (ownDevice) return [throttle(10, window, kind, "login", who, visitor.deviceId)];
  return [
    throttle(10, window, kind, "login", who, network),
    throttle(50, window, kind, "login", who),
    throttle(100, window, kind, "login", network),
  ];
}

/** Room for an office of 100 in an hour, with second tries. */
export function signUps(email: string, visitor: Visitor): Throttle[] {
  const network = networkOf(visitor.ip);
  return [
    throttle(10, HOUR, "signup", emailKey(email), network),
    throttle(200, HOUR, "signup", network),
  ];
}

/** Beside the limits on sign-ups and on mail, which each correction meets too. */
export const addressCorrections = ({ deviceId }: Visitor): Throttle[] => [
  throttle(3, HOUR, "correct", deviceId),
];

export const resetRequests = (visitor: Visitor): Throttle[] => [
  throttle(30, HOUR, "reset", networkOf(visitor.ip)),
];

/** Guessing passwords must not run up a bill for evaluations. */
export const wrongPasswordEvaluations = (accountId: string): Throttle[] => [
  throttle(3, HOUR, "evaluate", accountId),
];

/** Keeps an account from being used to test stolen cards. */
export const cardTries = (accountId: string): Throttle[] => [throttle(15, HOUR, "card", accountId)];

/** Someone who has the password must not be able to guess at code after code. */
export const wrongLoginCodes = (accountId: string): Throttle[] => [
  throttle(20, HOUR, "code", accountId),
];

export const wrongTotpCodes = (operatorId: string): Throttle[] => [
  throttle(5, 15 * MINUTE, "totp", operatorId),
];

/** A stolen session must not be a place to guess the password from. */
export const passwordConfirmations = (holderId: string): Throttle[] => [
  throttle(10, 15 * MINUTE, "confirm", holderId),
];

/** Six times the average hour, which is twice what a day's busiest hour tends to bring. */
const farAbove = (usual: number, floor: number): number => Math.max(floor, Math.ceil(6 * usual));

/** Sign-ups in an hour, for a site that usually has so many. */
export const siteSurgeAbove = (usual: number): number => farAbove(usual, 250);

/**
 * Past any of these, a sign-up needs a proof of work. An office of 100 stays below the floors, and
 * one network alone reaches no floor but its own.
 */
export const signUpsWithoutProof = (sources: Sources, usual: Rates): Record<Source, Throttle> => ({
  network: throttle(farAbove(usual.network, 120), HOUR, "surge network", sources.network),
  domain: throttle(farAbove(usual.domain, 150), HOUR, "surge domain", sources.domain),
  site: throttle(siteSurgeAbove(usual.site), HOUR, "surge site"),
});

export const PROOF_LIFETIME = 5 * MINUTE;

/** Remembered for longer than it lasts, since two servers' clocks may differ. */
export const proofUses = (id: string): Throttle[] => [throttle(1, 2 * PROOF_LIFETIME, "proof", id)];

/** Each pair is from one network and from all, so that a stranger who uses up theirs leaves the owner some. */
const MAILS = {
  registration: { hour: [4, 5], day: [8, 10] },
  login: { hour: [6, 10], day: [12, 20] },
  reset: { hour: [3, 5], day: [6, 10] },
  confirmation: { hour: [3, 4], day: [4, 6] },
} as const;

export type MailKind = keyof typeof MAILS;

export function unansweredMails(kind: MailKind, recipient: string, ip: string | null): Throttle[] {
  const { hour, day } = MAILS[kind];
  const network = networkOf(ip);
  return [
    throttle(hour[0], HOUR, "mail hour", kind, recipient, network),
    throttle(hour[1], HOUR, "mail hour", kind, recipient),
    throttle(day[0], DAY, "mail day", kind, recipient, network),
    throttle(day[1], DAY, "mail day", kind, recipient),
  ];
}

/** Counted apart from codes, since many honest people never answer one, and must not use up the room for codes. */
export const unansweredConfirmations = ({ network, domain }: Sources, usual: Rates): Throttle[] => [
  throttle(farAbove(usual.network, 200), HOUR, "confirmations network", network),
  throttle(
    farAbove(usual.domain, kindOfDomain(domain) !== "private" ? 900 : 360),
    HOUR,
    "confirmations domain",
    domain,
  ),
  throttle(farAbove(usual.site, 1500), HOUR, "confirmations site"),
];

/** By the wider block, since one server may have all the addresses in it. */
const codesNear = (network: string, limit: number): Throttle =>
  throttle(limit, HOUR, "codes near", prefixOf(network));

/** Not a limit: a network with room here has asked for few. */
export const fewSignUpCodes = ({ network }: Sources): Throttle[] => [codesNear(network, 5)];

/**
 * Room for a firm of 100 whose codes are all on their way at once. Once a script has used up a
 * domain's or the site's, twice as many again are kept for networks that have asked for few.
 */
export function unansweredSignUpCodes(
  { network, domain }: Sources,
  usual: Rates,
  askedForFew: boolean,
): Throttle[] {
  const times = askedForFew ? 3 : 1;
  return [
    codesNear(network, Infinity),
    throttle(farAbove(usual.network, 150), HOUR, "codes network", network),
    throttle(
      times * farAbove(usual.domain, kindOfDomain(domain) !== "private" ? 300 : 120),
      HOUR,
      "codes domain",
      domain,
    ),
    throttle(times * farAbove(usual.site, 500), HOUR, "codes site"),
  ];
}
