/** What a rule is given, and what it gives back. */
import type { Money } from "@/lib/platform/money";
import type { Address } from "./mail/address";
import type {
  AccountKind,
  AttemptType,
  Decision,
  ErasedKind,
  GroupKind,
  LinkKind,
  Mark,
  RingTieKind,
  Strength,
  Unproved,
} from "./vocabulary";

/** How many accounts or devices a rule is shown. */
export const SEEN_AT_MOST = 50;

/** Rules run at an attempt, when an account's card is first seen, and at a scan. */
export type Occasion = AttemptType | "card" | "scan";

export interface Place {
  name: string;
  /** Its ISO code, such as "DE". */
  country?: string;
  latitude: number;
  longitude: number;
  radiusKm: number;
}

/** What is known of a network address. */
export interface Origin {
  network: string;
  place: Place | null;
  /** Such as "a VPN". */
  anonymizer: string | null;
  /** The number of the autonomous system. */
  provider: number | null;
  providerName: string | null;
  /** Whether it is a rented server's, and so no home's, phone's or office's. */
  hosting: boolean;
  /** Whether VPN services rent from that host, so that many people come through it. */
  carriesVpns: boolean;
}

/** The values that an API caller sends along for an admin's own rules. */
export type Metadata = Record<string, string | number | boolean | null>;

/** An attempt whose maker had the account's password. */
export interface Visit {
  /** Null for the one that is being judged. */
  attemptId: string | null;
  at: number;
  deviceId: string | null;
  userAgent: string | null;
  /** The browser's, as it was sent. lib/risk/fingerprint.ts reads it. */
  fingerprint: string | null;
  origin: Origin | null;
}

export interface DeviceUse extends Visit {
  deviceId: string;
  firstAt: number;
}

export interface SignUp extends Visit {
  accountId: string;
  address: Address;
  /** Its fingerprint's hash. */
  browser: string | null;
}

/** An account with the same device, card or mailbox, and since when. */
export interface Tie {
  accountId: string;
  accountKind: AccountKind;
  email: string | null;
  attemptId: string | null;
  at: number;
  mark: Mark | null;
  markedAt: number | null;
  /** Only for a mailbox. */
  unproved?: Unproved;
}

export interface Facts {
  occasion: Occasion;
  /** Whether it is another app's attempt. */
  byApi: boolean;
  email: string | null;
  /** The attempt. Outside one it has only its time. */
  visit: Visit;
  /** Other accounts, newest first. A kind is absent where this one has no such thing. */
  ties: Partial<Record<Exclude<LinkKind, GroupKind>, Tie[]>>;
  /** Accounts that typed this mailbox's address, and may be anyone's. They are in none of these facts. */
  strangers?: string[];
  /** Accounts that have proved this mailbox, while this one has not. It puts none of them in a ring. */
  mailboxOwners?: string[];
  /** The attempt, if it is a sign-up. */
  signUp: SignUp | null;
  /** Other accounts' sign-ups with the same network, browser and so on, newest first. Empty except at a sign-up. */
  signUps: Partial<Record<GroupKind, SignUp[]>>;
  /** At a sign-up, some other accounts that were made on this computer, each with its latest visits. */
  housemates: { accountId: string; visits: Visit[] }[];
  /** Those of `ties.card` that had the card before this account did. */
  cardHolders: Tie[];
  /** At a login, the account's devices, each with its last visit. This attempt is always counted in. */
  devices: DeviceUse[];
  /** At a login, its latest earlier visits. */
  visits: Visit[];
  /** The scanned amount, and the largest of earlier periods. */
  bill: { due: Money; usual: number | null } | null;
  /** Which of this account's things an erased account had too, and when that was erased. */
  erased: { kind: ErasedKind; at: number }[];
  /** The disposable service that takes in the mail of this domain, if DNS has shown one. */
  mailService: string | null;
  /** The settings that some rules need, and that are not set. */
  missing: readonly string[];
  /** What a reviewer has found legitimate on this account. */
  cleared: ReadonlySet<string>;
}

/** Why a rule could not tell, in words for an operator. */
export const UNKNOWN_CAUSES = {
  no_device: "no device was given",
  no_address: "no network address was given",
  no_user_agent: "no user agent was given",
  no_fingerprint: "no fingerprint was given",
  no_email: "the account has no email",
  no_card: "no card is known",
  no_place: "the address has no known place",
  no_earlier_bill: "no earlier period is known",
  no_database: "its location database is not set",
  no_score: "Radar gave no score",
  no_metadata: "the metadata lacks a key that it reads",
  no_value: "a field that it reads is not known",
  not_boolean: "its result was neither true nor false",
  invalid: "its expression is no longer valid",
  error: "it failed",
} as const;
type UnknownCause = keyof typeof UNKNOWN_CAUSES;

export interface Finding {
  /** In a stored finding it may name a rule that no longer exists. */
  rule: string;
  strength: Strength;
  summary: string;
  /** What it rests on. */
  accounts: string[];
  attempts: string[];
  /** What makes it this piece of evidence and not another, so that a verdict can clear it. */
  basis: string[];
  /** Set if the policy withholds the free credit for it, whatever its strength. */
  withholds?: true;
  /** What an admin's own rule calls for. Its strength then decides nothing. */
  decision?: Decision;
  /** Set if it rests on the shape of many sign-ups. All such findings count as one. */
  farm?: true;
}

/** One thing that holds a ring together. */
export interface RingTie {
  kind: RingTieKind;
  /** For an operator to read. For a domain it is the domain itself, which a verdict may block. */
  label: string;
  /** As in a finding's basis. */
  key: string;
}

/** Other accounts that belong in one ring with this one. */
export interface Join {
  tie: RingTie;
  /** All of them, where the finding names only a few. */
  accounts: string[];
  finding: Finding;
}

export interface Found
  extends Pick<Finding, "summary" | "basis">, Partial<Pick<Finding, "accounts" | "attempts">> {
  /** `lesser` is one step below the rule's strength. The others are weak, and `faint` withholds nothing. */
  degree?: "lesser" | "credit_only" | "faint";
  /** Set if the tie is strong enough to put `accounts` in a ring with this account. */
  tie?: RingTie;
}

export type Check = Found | { unknown: UnknownCause } | "clean";

export interface Evidence {
  /** The strongest first. */
  findings: Finding[];
  unknown: Record<string, UnknownCause>;
  /** Absent where there are none. It is acted on, and not stored. */
  joins?: Join[];
}
