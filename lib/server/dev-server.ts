/** The web server of `npm run dev`. The port and Next stay up while the code behind them is replaced. */
import { createServer } from "node:http";
import type { Config } from "@/lib/platform/config";
import { SECOND, waitUntil } from "@/lib/platform/time";
import type { Handler } from "./handler";
import { listen, loadNext, type WebServer } from "./http-server";

export interface DevServer extends WebServer {
  /** Answers every request with this text, until the next `open` or `close`. */
  showError(text: string): void;
}

/** A page that Next is still compiling must not hold up a reload for long. */
const DRAIN_MS = 2 * SECOND;

/** React's development build rebuilds the server's stack traces with eval. */
const allowingEval =
  (pages: Handler): Handler =>
  (request, response) => {
    const policy = String(response.getHeader("Content-Security-Policy"));
    response.setHeader("Content-Security-Policy", policy.replace("script-src", "$& 'unsafe-eval'"));
    return pages(request, response);
  };

export async function openDevServer(config: Config): Promise<DevServer> {
  let pages: Handler | null = null;
  let handler: Handler | null = null;
  let inFlight = 0;
  const waiting: Parameters<Handler>[] = [];

  const answer = (...[request, response]: Parameters<Handler>): void => {
    if (!handler) return void waiting.push([request, response]);
    if (response.closed) return;
    inFlight++;
    response.once("close", () => inFlight--);
    void handler(request, response);
  };

  function answerWith(next: Handler): void {
    handler = next;
    for (const [request, response] of waiting.splice(0)) answer(request, response);
  }

  await listen(createServer(answer), config);
  return {
    loadPages: async (log) => (pages ??= allowingEval(await loadNext(config, "development", log))),
    open: (next) => Promise.resolve(answerWith(next)),
    isServing: () => inFlight > 0,
    async close() {
      handler = null;
      await waitUntil(() => inFlight === 0, DRAIN_MS);
    },
    showError(text) {
      // With Refresh, the browser comes back by itself once the error is fixed.
      const headers = { "Content-Type": "text/plain; charset=utf-8", Refresh: "1" };
      answerWith((_request, response) => void response.writeHead(500, headers).end(text));
    },
  };
}
