/** Opens and closes all that a command works with. */
import { setMaxListeners } from "node:events";
import path from "node:path";
import type { Database } from "@/db/connection";
import { asDemo } from "@/lib/demo/controls";
import { KEYS } from "@/lib/demo/simulator/api";
import { startSimulator, type Simulator } from "@/lib/demo/simulator/server";
import { createLocator } from "@/lib/evidence/location/locator";
import { createMailer } from "@/lib/notify/mail/mailer";
import type { Config, StripeSettings } from "@/lib/platform/config";
import { createMetrics } from "@/lib/platform/metrics";
import { packageRoot } from "@/lib/platform/package-root";
import type { Services } from "@/lib/services";
import { Breaker } from "@/lib/stripe/breaker";
import { createStripeClient } from "@/lib/stripe/client";
import { createPacer, sharedCalendar } from "@/lib/stripe/pacer";
import { sharedChoices } from "@/lib/stripe/radar-choice";
import { FILES } from "./backups";
import { loadSecret, prepareFolder } from "./data-folder";
import { createLog } from "./log";
import { openData } from "./store";

export interface Runtime {
  services: Services;
  /** In demo mode, each command serves the one simulated Stripe of its data folder. */
  simulator: Simulator | null;
}

async function connectStripe(
  config: Config,
): Promise<{ settings: StripeSettings; simulator: Simulator | null }> {
  if (config.stripe) return { settings: config.stripe, simulator: null };
  prepareFolder(config.dataDir);
  const simulator = await startSimulator({ file: path.join(config.dataDir, FILES.simulator) });
  return {
    settings: {
      secretKey: KEYS.secret,
      publishableKey: KEYS.publishable,
      webhookSecrets: [KEYS.webhook],
      context: null,
      apiBase: simulator.url,
    },
    simulator,
  };
}

export function assembleServices(config: Config, db: Database, stripe: StripeSettings): Services {
  const [metrics, log] = [createMetrics(), createLog()];
  return {
    config,
    secret: loadSecret(config),
    db,
    stripe: createStripeClient(stripe, Date.now, metrics),
    pacer: createPacer(sharedCalendar(db), config.backgroundRps),
    radarChoices: sharedChoices(db),
    breaker: new Breaker(),
    mailer: createMailer(config),
    locator: createLocator(config, (error) =>
      log.error({ err: error }, "A location database is damaged"),
    ),
    now: Date.now,
    billingNow: Date.now,
    log,
    metrics,
    apiRates: new Map(),
    warnings: new Set(),
    clientTarball: path.join(packageRoot, "dist", "gatehouse-client.tgz"),
    demo: null,
  };
}

export async function withRuntime<T>(
  config: Config,
  work: (runtime: Runtime) => Promise<T>,
): Promise<T> {
  const db = await openData(config);
  const { settings, simulator } = await connectStripe(config);
  try {
    const plain = assembleServices(config, db, settings);
    const services = simulator ? asDemo(plain, simulator) : plain;
    return await work({ services, simulator }).finally(() => services.demo?.close());
  } finally {
    await simulator?.close();
    await db.close();
  }
}

/** Fires at the first SIGINT or SIGTERM, so that the work in hand can finish. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  let askedAt = Infinity;
  const stop = (): void => {
    // Under npm one Ctrl-C arrives twice. A later one means that the user won't wait.
    if (performance.now() - askedAt > 1000) process.exit(1);
    askedAt = Math.min(askedAt, performance.now());
    controller.abort();
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  return controller.signal;
}
