/** Hosts Next in a server of our own. */
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, type IncomingMessage, type Server } from "node:http";
import path from "node:path";
import type { Logger } from "pino";
import type { Config } from "@/lib/platform/config";
import { packageRoot } from "@/lib/platform/package-root";
import { prepareNextEnvironment } from "@/lib/platform/settings/environment";
import { SECOND, sleep, waitUntil } from "@/lib/platform/time";
import { UsageError } from "@/lib/platform/usage-error";
import type { Handler } from "./handler";
import { besideOtherBuilds, readBuild } from "./other-builds";

/** Where `serve` gets its pages and its requests. */
export interface WebServer {
  loadPages(log: Logger): Promise<Handler>;
  open(handler: Handler): Promise<void>;
  isServing(): boolean;
  /** Resolves once the handler has no request left. */
  close(): Promise<void>;
}

export async function loadNext(
  { host, port }: Config,
  build: "production" | "development",
  log: Logger,
): Promise<Handler> {
  prepareNextEnvironment(build);
  const { default: next } = await import("next");
  const hostname = host.includes(":") ? `[${host}]` : host;
  const dev = build === "development";
  const app = next({ dir: packageRoot, hostname, port, dev, quiet: !dev });
  await app.prepare();
  const handle = app.getRequestHandler();
  return (request, response) =>
    handle(request, response).catch((error: unknown) => {
      log.error({ err: error }, "A request failed");
      response.destroy();
    });
}

export async function listen(server: Server, { host, port }: Config): Promise<void> {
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

const isForm = ({ method, url = "" }: IncomingMessage): boolean =>
  method === "POST" && !url.startsWith("/api/");

/** Lets the requests in hand finish, but not for ever. */
async function drain(server: Server, inHand: Set<IncomingMessage>, config: Config): Promise<void> {
  const patience = config.radarDeadlineMs + 2 * SECOND;
  await sleep(config.shutdownDelayMs);
  // To answer a form, Next fetches the next page from this very port.
  await waitUntil(() => ![...inHand].some(isForm), patience);
  const closed = once(server.close(), "close");
  await waitUntil(() => inHand.size === 0, patience);
  server.closeAllConnections();
  await closed;
}

export function productionServer(config: Config): WebServer {
  const server = createServer();
  // Longer than a proxy's usual idle time, so that the proxy is the one to close a connection.
  server.keepAliveTimeout = 65 * SECOND;
  const inHand = new Set<IncomingMessage>();
  let closing = false;

  async function answer(
    handler: Handler,
    ...[request, response]: Parameters<Handler>
  ): Promise<void> {
    // A proxy then has no idle connection left, on which a request could cross the closing.
    if (closing) response.setHeader("Connection", "close");
    inHand.add(request);
    const sent = new Promise((resolve) => response.once("close", resolve));
    try {
      await handler(request, response);
      await sent;
    } finally {
      inHand.delete(request);
    }
  }

  return {
    async loadPages(log) {
      const folder = path.join(packageRoot, ".next");
      if (!existsSync(path.join(folder, "BUILD_ID"))) {
        throw new Error("The web app is not built. Run `npm run build`.");
      }
      const app = await loadNext(config, "production", log);
      return besideOtherBuilds(app, readBuild(folder), config.appUrl);
    },
    open(handler) {
      server.on("request", (request, response) => void answer(handler, request, response));
      return listen(server, config);
    },
    isServing: () => inHand.size > 0,
    close() {
      closing = true;
      return drain(server, inHand, config);
    },
  };
}
