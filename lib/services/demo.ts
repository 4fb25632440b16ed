/** What the demo's pages may ask of the simulator, which they must not import. */
import type { BillingScene, Browser, FarmScene, GateScene } from "./stage";

export const CONDITIONS = ["up", "slow", "down"] as const;
export type Condition = (typeof CONDITIONS)[number];

/** The sample company's history, which `serve` stores once for each data folder. */
export interface SampleHistory {
  /** Stores the part that must be there before the first request. */
  begin(signal: AbortSignal): Promise<void>;
  /** Stores the rest, and gives way while `isServing` says that a request is in hand. */
  finish(signal: AbortSignal, isServing: () => boolean): Promise<void>;
  /** From 0 to 1, or null unless it is loading. */
  shareLoaded(): number | null;
}

export interface Demo {
  history: SampleHistory;
  gate: GateScene;
  farm: FarmScene;
  billing: BillingScene;
  /** Logs the browser in as the first admin, and returns the session's token. */
  openDashboard(browser: Browser): Promise<string>;
  condition(): Condition;
  setCondition(condition: Condition): Promise<void>;
  /** Ends what the stage is doing in the background. */
  close(): Promise<void>;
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
