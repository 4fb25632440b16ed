import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, type RequestListener, type Server } from "node:http";
import path from "node:path";
import { ensureFirstOperator, type FirstOperator } from "@/lib/auth/operators";
import { loadPlan } from "@/lib/billing/plan";
import { WEBHOOK_PATH } from "@/lib/billing/webhook";
import { loadConfig, ownUrl, prepareNextEnvironment, type Config } from "@/lib/config";
import { mailFolder } from "@/lib/mail/mailbox";
import { packageRoot } from "@/lib/package-root";
import { shareServices, type Services } from "@/lib/services";
import { deliverWebhooks } from "@/lib/simulator/webhooks";
import { SECOND } from "@/lib/time";
import { UsageError } from "@/lib/usage-error";
import { runWorker } from "../background";
import { frontDoor } from "../front-door";
import { withRequestLog } from "../log";
import { stopSignal, withRuntime } from "../runtime";
import { addSamples } from "../samples";

async function loadApp({ config, log }: Services): Promise<RequestListener> {
  if (!existsSync(path.join(packageRoot, ".next", "BUILD_ID"))) {
    throw new Error("The web app is not built. Run `npm run build`.");
  }
  prepareNextEnvironment();
  const { default: next } = await import("next");
  const hostname = config.host.includes(":") ? `[${config.host}]` : config.host;
  const app = next({ dir: packageRoot, hostname, port: config.port, quiet: true });
  await app.prepare();
  const handle = app.getRequestHandler();
  return (request, response) => {
    handle(request, response).catch((error: unknown) => {
      log.error({ err: error }, "A request failed");
      response.destroy();
    });
  };
}

async function listen(server: Server, { host, port }: Config): Promise<void> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const fix =
      code === "EADDRINUSE"
        ? `PORT ${port} is in use. Stop what listens there, or set another PORT.`
        : `Could not listen on HOST ${host} and PORT ${port} (${code}). Choose an address of this machine, and a port that you may use.`;
    throw new UsageError(fix, { cause });
  }
}

/** Lets requests in flight finish, but not for ever. */
async function drain(server: Server, { radarDeadlineMs }: Config): Promise<void> {
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const cutOff = setTimeout(() => server.closeAllConnections(), radarDeadlineMs + 2 * SECOND);
  await once(server.close(), "close");
  clearInterval(sweep);
  clearTimeout(cutOff);
}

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

export async function serveCommand(options: { worker: boolean }): Promise<void> {
  const config = loadConfig();
  if (config.stripe && !config.stripe.publishableKey && config.customerPages) {
    throw new UsageError(
      "STRIPE_PUBLISHABLE_KEY is missing. The sign-up and login pages need it for Stripe.js.",
    );
  }
  const signal = stopSignal();
  await withRuntime(config, async (runtime) => {
    const { services, simulator } = runtime;
    shareServices(services);
    if (simulator) await addSamples(services, simulator);
    const server = createServer(
      withRequestLog(services.log, frontDoor(runtime, await loadApp(services))),
    );
    // Longer than a proxy's usual idle time, so that the proxy is the one to close a connection.
    server.keepAliveTimeout = 65 * SECOND;
    const operator = await ensureFirstOperator(services);
    await listen(server, config).catch((error: unknown) => {
      // The operator is stored by now, and this is the only chance to show the password.
      process.stdout.write(loginLines(operator));
      throw error;
    });
    process.stdout.write(greeting(config, operator));

    const worker = options.worker ? runWorker(services, signal) : null;
    const webhooks =
      simulator &&
      deliverWebhooks(simulator.store, ownUrl(config.host, config.port) + WEBHOOK_PATH, signal);
    loadPlan(services, signal).catch((error: unknown) =>
      services.log.error({ err: error }, "Could not store the plan"),
    );
    if (!signal.aborted) await once(signal, "abort");
    await Promise.all([drain(server, config), worker, webhooks]);
  });
}
