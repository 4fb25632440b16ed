import type { Tx } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import type { Handler } from "@/lib/jobs/handler";
import type { Metrics } from "@/lib/platform/metrics";
import type { Clock } from "@/lib/platform/time";
import type { Breaker } from "@/lib/stripe/breaker";
import type { RadarContext } from "@/lib/stripe/radar-choice";
import type { Demo } from "./demo";
import type { LocationData } from "./location";
import type { Mailer } from "./mailer";

/** Everything that touches the outside. A command opens it once and hands it down. */
export interface Services extends RadarContext {
  /** Signs cookies, codes and links. */
  secret: string;
  breaker: Breaker;
  mailer: Mailer;
  locator: LocationData;
  /** The time at Stripe, which periods, usage and scans go by. Only the demo can move it ahead. */
  billingNow: Clock;
  metrics: Metrics;
  /** How many requests each API key has made in its latest second: of this server, and of the others. */
  apiRates: Map<string, { second: number; here: number; elsewhere: number }>;
  /** Faults in the set-up that this process has noticed, for the health route. */
  warnings: Set<string>;
  /** The path of the client's tarball. A page can't work it out, since its build holds the builder's paths. */
  clientTarball: string;
  /** Set for an import and for the demo's history, whose news is old: they send no webhook and no alert. */
  silent?: boolean;
  /** Null outside demo mode. */
  demo: Demo | null;
}

export type JobHandler = Handler<Services>;

// Next gives routes and server actions their own copies of a module, but they share one global.
const holder = globalThis as { gatehouseServices?: Services };

export function shareServices(services: Services): void {
  holder.gatehouseServices = services;
}

/** The services of the `serve` command that hosts this page or action. */
export function getServices(): Services {
  if (!holder.gatehouseServices) throw new Error("Start Gatehouse with `gatehouse serve`.");
  return holder.gatehouseServices;
}

/** A write that nobody waits for, and that may be lost: reading must go on while the store takes none. It is one statement. */
export function writeInBackground({ db, log }: Services, work: (tx: Tx) => Promise<void>): void {
  db.write(work, NO_LOCK).catch((error: unknown) =>
    log.warn({ err: error }, "A background write failed"),
  );
}
