/** What the demo's pages may ask of the simulator, which they must not import. */

export const CONDITIONS = ["up", "slow", "down"] as const;
export type Condition = (typeof CONDITIONS)[number];

/** A browser, as `lib/auth` knows it. */
interface Browser {
  deviceId: string;
  ip: string | null;
  userAgent: string | null;
}

export interface Demo {
  /** Logs the browser in as the first admin, and returns the session's token. */
  openDashboard(browser: Browser): Promise<string>;
  /** Logins to try. Each address is new, so that every try is a first sign-up. */
  examples(): {
    honest: string;
    challenged: string;
    blocked: string;
    shared: string;
    password: string;
  };
  condition(): Condition;
  setCondition(condition: Condition): void;
  /** Gives the simulated Stripe account a subscriber with a large bill and a risky card. */
  addRiskySubscriber(): void;
  /** Moves the simulated clock by a week, or until every subscription's period has ended. */
  skip(span: "week" | "period"): void;
}

/** The web server passes this path on to the simulator, so that the browser needs one port. */
export const SIMULATOR_PATH = "/simulator";

/** Who is who in the demo's history: an email, or the part of it that several share. */
export const STORIES = {
  farm: "free-trial-",
  ring: "harvest.example",
  shared: "design-team@example.com",
  nonPayer: "never-pays@example.com",
  returner: "fresh-start@example.com",
  office: "architects.example",
  traveller: "traveller@example.com",
} as const;
