/** What an expression can read. The type checker, the policy page and the docs all go by this list. */
import { cleanEmail } from "@/lib/platform/email";
import { domainOf, nameOf } from "../mail/domains";
import type { Facts, Finding, Metadata } from "../facts";
import { automationSignsOf, browserHashOf } from "../fingerprint";
import { mailboxOf } from "../mail/mailbox";
import { ATTEMPT_TYPES, SCORED_LEVELS, type ScoredLevel } from "../vocabulary";

/** A text is cut to this length, so that the time of each step is bounded. */
const TEXT_AT_MOST = 512;

/** About as many items as a list or map among the fields can have. */
export const ITEMS_AT_MOST = 20;

/** What the built-in rules are not given. */
export interface Particulars {
  ip?: string | null;
  byApi?: boolean;
  externalId?: string | null;
  metadata?: Metadata | null;
  score?: number | null;
  riskLevel?: ScoredLevel | null;
}

type Source = Pick<Facts, "occasion" | "email" | "visit"> & Particulars & { findings: Finding[] };

type Value = string | number | bigint | boolean | string[] | Map<string, unknown>;

interface Field {
  type: "string" | "int" | "double" | "bool" | "list<string>" | `map<string, ${"string" | "dyn"}>`;
  about: string;
  /** All that it can be, so that a misspelt word is a mistake and not a rule that never matches. */
  words?: readonly string[];
  /** Nothing where it isn't known. An expression that needs it is then unknown. */
  read(source: Source): Value | null | undefined;
}

export const FIELDS: Record<string, Field> = {
  "attempt.type": {
    type: "string",
    about: "Either registration or login.",
    words: ATTEMPT_TYPES,
    read: ({ occasion }) => occasion,
  },
  "attempt.by_api": {
    type: "bool",
    about: "Whether it came through the API, and not through Gatehouse’s own form.",
    read: ({ byApi = false }) => byApi,
  },
  "attempt.external_id": {
    type: "string",
    about: "Your app’s id for the user.",
    read: ({ externalId }) => externalId,
  },
  "attempt.hour": {
    type: "int",
    about: "The hour in UTC, from 0 to 23.",
    read: ({ visit }) => BigInt(new Date(visit.at).getUTCHours()),
  },
  "email.address": {
    type: "string",
    about: "The whole address, in lower case.",
    read: ({ email }) => (email ? cleanEmail(email).toLowerCase() : null),
  },
  "email.name": {
    type: "string",
    about: "The part before the @, in lower case.",
    read: ({ email }) => (email ? nameOf(email).toLowerCase() : null),
  },
  "email.domain": {
    type: "string",
    about: "The part after the @, in lower case and in ASCII.",
    read: ({ email }) => (email ? domainOf(email) : null),
  },
  "email.mailbox": {
    type: "string",
    about: "The address without what makes it an alias, such as Gmail’s dots.",
    read: ({ email }) => (email ? mailboxOf(email) : null),
  },
  "device.id": {
    type: "string",
    about: "The id in the device’s cookie, or the one that your app sent.",
    read: ({ visit }) => visit.deviceId,
  },
  "device.user_agent": {
    type: "string",
    about: "The browser’s user agent.",
    read: ({ visit }) => visit.userAgent,
  },
  "device.fingerprint": {
    type: "string",
    about: "The hash in the browser’s fingerprint.",
    read: ({ visit }) => browserHashOf(visit.fingerprint),
  },
  "device.automation": {
    type: "list<string>",
    about: "The fingerprint’s signs of automation, such as webdriver.",
    read: ({ visit: { fingerprint } }) =>
      fingerprint ? automationSignsOf(fingerprint).slice(0, ITEMS_AT_MOST) : null,
  },
  "network.ip": {
    type: "string",
    about: "The visitor’s IP address.",
    read: ({ ip }) => ip,
  },
  "network.provider": {
    type: "int",
    about: "The number of the provider’s autonomous system.",
    read: ({ visit: { origin } }) => (origin?.provider ? BigInt(origin.provider) : null),
  },
  "network.provider_name": {
    type: "string",
    about: "The provider’s name.",
    read: ({ visit }) => visit.origin?.providerName,
  },
  "network.hosting": {
    type: "bool",
    about: "Whether the address is known to be a rented server’s.",
    read: ({ visit }) => visit.origin?.hosting,
  },
  "network.anonymous": {
    type: "bool",
    about:
      "Whether the address is known to hide its user, as a VPN, a proxy or a rented server does.",
    read: ({ visit: { origin } }) => origin && origin.anonymizer !== null,
  },
  "place.name": {
    type: "string",
    about: "The city in English, or else the country. It needs city data.",
    read: ({ visit }) => visit.origin?.place?.name,
  },
  "place.country": {
    type: "string",
    about: "The country’s code in two capitals, such as DE. It needs city data.",
    read: ({ visit }) => visit.origin?.place?.country,
  },
  "radar.score": {
    type: "double",
    about: "Radar’s score, from 0 to 100.",
    read: ({ score }) => score,
  },
  "radar.level": {
    type: "string",
    about: "Radar’s own level: low, normal, elevated or highest.",
    words: SCORED_LEVELS,
    read: ({ riskLevel }) => riskLevel,
  },
  findings: {
    type: "map<string, string>",
    about: "The strength of each built-in rule’s finding, by the rule’s name.",
    read: ({ findings }) => new Map(findings.map(({ rule, strength }) => [rule, strength])),
  },
  metadata: {
    type: "map<string, dyn>",
    about: "The values that your app sent. Every number is a double.",
    // In a Map, a key such as "constructor" is like any other.
    read: ({ metadata }) => new Map(Object.entries(metadata ?? {})),
  },
};

/** Nests by the dots in the fields' names. A field for which `pick` gives nothing is left out. */
export function byVariable<T>(
  pick: (field: Field) => T | null | undefined,
): Record<string, T | Record<string, T>> {
  const whole: Record<string, T> = {};
  const groups: Record<string, Record<string, T>> = {};
  for (const [path, field] of Object.entries(FIELDS)) {
    const [variable = path, member] = path.split(".");
    const holder = member ? (groups[variable] ??= {}) : whole;
    const picked = pick(field);
    if (picked !== null && picked !== undefined) holder[member ?? variable] = picked;
  }
  return { ...groups, ...whole };
}

export const valuesOf = (source: Source): object =>
  byVariable((field) => {
    const value = field.read(source);
    return typeof value === "string" ? value.slice(0, TEXT_AT_MOST) : value;
  });

/** Shown on the policy page. */
export const EXAMPLES = [
  {
    about: "A sign-up for the free plan from a rented server",
    expression: 'network.hosting && metadata.plan == "free"',
  },
  {
    about: "A name that ends in five or more digits, with a middling score",
    expression: 'email.name.matches("[0-9]{5}$") && radar.score >= 50',
  },
  {
    about: "A disposable address that came with a referral code",
    expression: '"disposable_email" in findings && has(metadata.referrer)',
  },
  {
    about: "Your own staff, at the office",
    expression: 'email.domain == "example.com" && inIpRange(network.ip, "203.0.113.0/24")',
  },
];
