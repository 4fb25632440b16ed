/** What scripts/dev.mjs bundles and loads again after each edit. The built command has none of it. */
import { setMaxListeners } from "node:events";
import { parseConfig } from "@/lib/platform/config";
import { readEnvironment } from "@/lib/platform/settings/environment";
import type { Environment } from "@/lib/platform/settings/names";
import { UsageError } from "@/lib/platform/usage-error";
import { openDevServer, type DevServer } from "@/lib/server/dev-server";
import { stopSignal } from "@/lib/server/runtime";
import { serve } from "./commands/serve";

/** What lasts from one reload to the next. */
export interface DevSession {
  /** Read once, since Next later copies `.env` into the environment by rules of its own. */
  environment: Environment;
  web: DevServer;
  signal: AbortSignal;
}

export async function openSession(): Promise<DevSession> {
  const environment = readEnvironment();
  const config = parseConfig(environment);
  if (config.mode === "live") {
    throw new UsageError(
      "`npm run dev` shows its source and errors to visitors, so it takes no live key. Unset STRIPE_SECRET_KEY for the demo, or use a test key.",
    );
  }
  return { environment, web: await openDevServer(config), signal: stopSignal() };
}

/** Resolves once this copy of the code answers requests and runs the worker. */
export function start({
  environment,
  web,
}: DevSession): Promise<{ greeting: string; stop: () => Promise<void> }> {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return new Promise((resolve, reject) => {
    const stop = (): Promise<void> => {
      controller.abort();
      return running;
    };
    const running = serve(parseConfig(environment), {
      web,
      worker: true,
      signal: controller.signal,
      onReady: (greeting) => resolve({ greeting, stop }),
    });
    running.catch(reject);
  });
}
