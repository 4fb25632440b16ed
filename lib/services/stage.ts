/** The demo's home page: what it may ask for, and what it is told. `lib/demo/stage` does the work. */
import type { Exchange } from "@/db/queries/stripe/stripe-calls";
import type { Finding } from "@/lib/risk/facts";
import type { Result } from "@/lib/platform/messages";
import type { AttemptType } from "@/lib/risk/vocabulary";

/** A browser, as `lib/auth` knows it. */
export interface Browser {
  deviceId: string;
  ip: string | null;
  userAgent: string | null;
}

/** A few lines of Gatehouse's source. */
export interface Excerpt {
  file: string;
  code: string;
}

/** One thing that has happened, or is about to. */
export interface Step {
  key: string;
  by: "browser" | "stripe" | "gatehouse";
  title: string;
  text: string;
  /** Its result, in a word of the vocabulary. */
  word?: string;
  call?: Exchange;
  findings?: Finding[];
  /** What Gatehouse has stored of it. */
  stored?: object;
  source?: Excerpt;
  waiting?: boolean;
}

export const VISITORS = ["honest", "farmer", "sharer", "ad_blocker", "stripe_down"] as const;
export type VisitorKind = (typeof VISITORS)[number];

/** What a simulated visitor types, into which form, on which device. */
export interface Arrival {
  kind: VisitorKind;
  type: AttemptType;
  email: string;
  password: string;
  deviceId: string;
}

export interface Visit {
  attemptId: string;
  email: string;
  /** False for whoever is trying the demo, in their own browser. */
  simulated: boolean;
  state: "let_in" | "challenged" | "stopped";
  /** From the mail, once that has arrived. */
  code: string | null;
  steps: Step[];
}

export interface GateScene {
  /** Makes a new visitor with the past that their kind calls for. */
  invite(kind: VisitorKind): Promise<Result<Arrival>>;
  /** Follows the next attempt, and returns its browser: the simulated one that `deviceId` names, or else the real one. */
  follow(real: Browser, deviceId: string): Browser;
  /** The browser of the attempt that is being followed. */
  browser(real: Browser): Browser;
  read(): Promise<Visit | null>;
}

export interface FarmSignUp {
  honest: boolean;
  inRing: boolean;
  /** At its sign-up. */
  gotCredit: boolean;
}

export interface Farm {
  planned: number;
  signUps: FarmSignUp[];
  state: "sending" | "sent" | "resolving" | "resolved";
  ringId: string | null;
  steps: Step[];
}

export interface FarmScene {
  /** Returns at once, and does nothing while a farm is being sent. */
  start(): void;
  /** Finds the ring to be abuse, bans its accounts and blocks its domain. */
  resolve(): Promise<Result<null>>;
  read(): Promise<Farm | null>;
}

export const CARD_LEVELS = ["normal", "elevated", "highest"] as const;
export type CardLevel = (typeof CARD_LEVELS)[number];

export interface Subscriber {
  level: CardLevel;
  /** Of their session. */
  token: string;
}

export interface BillingScene {
  /** Signs a new customer up, and starts their plan on a card that Radar gives this level. */
  subscribe(level: CardLevel): Promise<Result<null>>;
  subscriber(): Subscriber | null;
  steps(): Promise<Step[]>;
}
