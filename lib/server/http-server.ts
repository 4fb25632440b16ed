/** Hosts Next in a server of our own. */
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, type RequestListener, type Server } from "node:http";
import path from "node:path";
import type { Logger } from "pino";
import type { Config } from "@/lib/platform/config";
import { packageRoot } from "@/lib/platform/package-root";
import { prepareNextEnvironment } from "@/lib/platform/settings/environment";
import { SECOND } from "@/lib/platform/time";
import { UsageError } from "@/lib/platform/usage-error";

/** Where `serve` gets its pages and its requests. */
export interface WebServer {
  loadPages(log: Logger): Promise<RequestListener>;
  open(handler: RequestListener): Promise<void>;
  /** Resolves once the handler has no request left. */
  close(): Promise<void>;
}

export async function loadNext(
  { host, port }: Config,
  build: "production" | "development",
  log: Logger,
): Promise<RequestListener> {
  prepareNextEnvironment(build);
  const { default: next } = await import("next");
  const hostname = host.includes(":") ? `[${host}]` : host;
  const dev = build === "development";
  const app = next({ dir: packageRoot, hostname, port, dev, quiet: !dev });
  await app.prepare();
  const handle = app.getRequestHandler();
  return (request, response) => {
    handle(request, response).catch((error: unknown) => {
      log.error({ err: error }, "A request failed");
      response.destroy();
    });
  };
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

/** Lets requests in flight finish, but not for ever. */
async function drain(server: Server, { radarDeadlineMs }: Config): Promise<void> {
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const cutOff = setTimeout(() => server.closeAllConnections(), radarDeadlineMs + 2 * SECOND);
  await once(server.close(), "close");
  clearInterval(sweep);
  clearTimeout(cutOff);
}

export function productionServer(config: Config): WebServer {
  const server = createServer();
  // Longer than a proxy's usual idle time, so that the proxy is the one to close a connection.
  server.keepAliveTimeout = 65 * SECOND;
  return {
    async loadPages(log) {
      if (!existsSync(path.join(packageRoot, ".next", "BUILD_ID"))) {
        throw new Error("The web app is not built. Run `npm run build`.");
      }
      return loadNext(config, "production", log);
    },
    open: (handler) => listen(server.on("request", handler), config),
    close: () => drain(server, config),
  };
}
