import { once } from "node:events";
import { ensureFirstOperator, type FirstOperator } from "@/lib/auth/operators";
import { WEBHOOK_PATH } from "@/lib/billing/webhook";
import { deliverWebhooks } from "@/lib/demo/simulator/webhooks";
import { mailFolder } from "@/lib/notify/mail/mailbox";
import { loadPlan } from "@/lib/plan/plan";
import { loadConfig, ownUrl, type Config } from "@/lib/platform/config";
import { UsageError } from "@/lib/platform/usage-error";
import { productionServer, type WebServer } from "@/lib/server/http-server";
import { withRequestLog } from "@/lib/server/log";
import { requestHandler } from "@/lib/server/request-handler";
import { stopSignal, withRuntime } from "@/lib/server/runtime";
import { shareServices } from "@/lib/services";
import { runWorker } from "@/lib/worker/worker";
import { collectGarbageSooner } from "../more-heap";

function loginLines(operator: FirstOperator | null): string {
  if (!operator?.password) return "";
  const note = "That login is shown only this once. `operator add EMAIL` makes a new one.";
  return `  Email:      ${operator.email}\n  Password:   ${operator.password}\n${note}\n`;
}

function greeting(
  { mode, appUrl, smtpUrl, dataDir }: Config,
  operator: FirstOperator | null,
): string {
  return [
    `Gatehouse is running in ${mode} mode${mode === "demo" ? ": Stripe is simulated" : ""}.\n`,
    `  Address:    ${appUrl}\n`,
    `  Dashboard:  ${appUrl}/admin\n`,
    loginLines(operator) || (operator && `  Email:      ${operator.email}\n`),
    mode === "sandbox" &&
      !smtpUrl &&
      `SMTP_URL is not set, so mail is written to ${mailFolder(dataDir)}.\n`,
  ]
    .filter(Boolean)
    .join("");
}

interface ServeOptions {
  web: WebServer;
  worker: boolean;
  signal: AbortSignal;
  onReady: (greeting: string) => void;
}

/** Resolves once the signal has fired and the work in hand is finished. */
export async function serve(config: Config, options: ServeOptions): Promise<void> {
  const { web, signal } = options;
  if (config.stripe && !config.stripe.publishableKey && config.customerPages) {
    throw new UsageError(
      "STRIPE_PUBLISHABLE_KEY is missing. The sign-up and login pages need it for Stripe.js.",
    );
  }
  await withRuntime(config, async (runtime) => {
    const { services, simulator } = runtime;
    for (const warning of config.warnings) services.log.warn(warning);
    shareServices(services);
    await services.demo?.history.begin(signal);
    if (signal.aborted) return;
    const pages = await web.loadPages(services.log);
    const handler = withRequestLog(services.log, requestHandler(runtime, pages, signal));
    const operator = await ensureFirstOperator(services);
    await web.open(handler).catch((error: unknown) => {
      // The operator is stored by now, and this is the only chance to show the password.
      process.stdout.write(loginLines(operator));
      throw error;
    });
    options.onReady(greeting(config, operator));

    const worker = options.worker ? runWorker(services, signal) : null;
    const webhooks =
      simulator &&
      deliverWebhooks(simulator.store, ownUrl(config.host, config.port) + WEBHOOK_PATH, signal);
    const history = services.demo?.history.finish(signal, () => web.isServing());
    loadPlan(services, signal).catch((error: unknown) =>
      services.log.error({ err: error }, "Could not store the plan"),
    );
    if (!signal.aborted) await once(signal, "abort");
    await Promise.all([web.close(), worker, webhooks, history]);
  });
}

export async function serveCommand({ worker }: { worker: boolean }): Promise<void> {
  collectGarbageSooner();
  const config = loadConfig();
  await serve(config, {
    web: productionServer(config),
    worker,
    signal: stopSignal(),
    onReady: (text) => process.stdout.write(text),
  });
}
