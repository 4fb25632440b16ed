/** What every request meets before Next does. Only here is the socket's address known. */
import type { IncomingMessage, ServerResponse } from "node:http";
import { DEVICE_HEADER, identifyDevice } from "@/lib/auth/visitor";
import { WEBHOOK_PATH } from "@/lib/billing/webhook";
import { LIST_LIMITS } from "@/lib/evidence/lists/file";
import { stoppingHealth } from "@/lib/health/status";
import { messages } from "@/lib/platform/messages";
import { clientAddress, isLoopback, isTrusted } from "@/lib/platform/network";
import { LIST_IMPORT_PATH } from "@/lib/review/list-import";
import type { Services } from "@/lib/services";
import { SIMULATOR_PATH } from "@/lib/services/demo";
import { browserScript, SCRIPT_PATH } from "./browser-script";
import type { Handler } from "./handler";
import type { Runtime } from "./runtime";
import { contentSecurityPolicy, securityHeaders } from "./security-headers";
import { API_PATH, serveApi } from "./serve-api";

const KB = 1024;
const LARGER_BODIES = new Map([
  [WEBHOOK_PATH, 2048 * KB],
  // A little over the file's limit, so that its reader is the one to name that.
  [LIST_IMPORT_PATH, (LIST_LIMITS.maxMegabytes * KB + 1) * KB],
]);
const bodyLimitOf = (url: string): number => LARGER_BODIES.get(url.split("?")[0] ?? "") ?? 64 * KB;
const UNLISTED_PROXY =
  "Requests carry X-Forwarded-For from an address that is not in TRUSTED_PROXIES. " +
  "If a proxy is in front, list it there, or all visitors count as one network.";

const CODES = {
  400: "bad_host",
  403: "bad_host",
  413: "body_too_large",
  503: "store_unavailable",
};

/** These are answered without the database. */
const NEEDS_NO_STORE = /^\/(_next\/static\/|icon\.svg|api\/health(\?|$))/;

/** The message is always our own, so it needs no escaping. */
const pageSaying = (message: string): string => `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Gatehouse</title>
<main style="max-width: 26rem; margin: 20vh auto; padding: 1rem; font: 1rem/1.5 system-ui, sans-serif">
<h1 style="font-size: 1.25rem">That didn't go through</h1>
<p role="alert">${message}</p>
</main>
`;

function refuse(response: ServerResponse, status: keyof typeof CODES, message: string): void {
  if (response.headersSent) return void response.destroy();
  if (response.req.url?.startsWith("/api/")) {
    const error = { code: CODES[status], message, param: null };
    const headers = { "Content-Type": "application/json" };
    return void response.writeHead(status, headers).end(JSON.stringify({ error }));
  }
  const [type, body] = response.req.headers.accept?.includes("text/html")
    ? ["text/html", pageSaying(message)]
    : ["text/plain", `${message}\n`];
  response.writeHead(status, { "Content-Type": `${type}; charset=utf-8` }).end(body);
}

/** Says whether the request may go on. A body of unknown length is cut off once it is too long. */
function limitBody(request: IncomingMessage, response: ServerResponse, limit: number): boolean {
  const tooLarge = (): void =>
    refuse(response, 413, `The request body is too large. The limit is ${limit / KB} KB.`);
  if (Number(request.headers["content-length"] ?? 0) > limit) {
    tooLarge();
    return false;
  }
  if (request.headers["transfer-encoding"]) {
    // Counted where the parser hands chunks in, since a listener would take them away from Next.
    const push = request.push.bind(request);
    let received = 0;
    request.push = (chunk: Buffer | null) => {
      if (received > limit) return true;
      received += chunk?.length ?? 0;
      if (received <= limit) return push(chunk);
      response.once("close", () => request.destroy());
      tooLarge();
      return true;
    };
  }
  return true;
}

/** Replaces the forwarding headers, which anyone can send, with what we know to be so. */
function trustForwardedHeaders(
  { config, warnings, log }: Services,
  { headers, socket }: IncomingMessage,
): void {
  const peer = socket.remoteAddress ?? "";
  const forwarded = headers["x-forwarded-for"]?.toString() ?? "";
  const client = clientAddress(peer, forwarded, config.trustedProxies);
  // After a server action Next calls itself with the visitor's headers, and ours among them.
  const unlisted =
    forwarded !== "" && !isTrusted(peer, config.trustedProxies) && !headers[DEVICE_HEADER];
  if (unlisted && !warnings.has(UNLISTED_PROXY)) {
    warnings.add(UNLISTED_PROXY);
    log.warn({ peer }, UNLISTED_PROXY);
  }
  headers["x-forwarded-for"] = client ?? "";
  // Next checks a form's Origin against this. A proxy may have rewritten Host, but not APP_URL.
  headers["x-forwarded-host"] =
    headers.origin === config.appUrl ? new URL(config.appUrl).host : headers.host;
  delete headers["x-forwarded-proto"];
  delete headers["x-forwarded-port"];
}

export function requestHandler(
  { services, simulator }: Runtime,
  app: Handler,
  stopping: AbortSignal,
): Handler {
  const standingHeaders = securityHeaders(services.config.appUrl);
  const serveScript = browserScript(services, Boolean(simulator));
  return (request, response) => {
    const { headers, url = "/" } = request;
    response.setHeaders(standingHeaders);
    const host = URL.parse(`http://${headers.host ?? ""}`)?.hostname;
    if (!host) return refuse(response, 400, "The Host header is missing or malformed.");
    // A hostile page can point a name of its own at 127.0.0.1, and would then read the mailbox.
    if (simulator && !isLoopback(host))
      return refuse(response, 403, "Demo mode answers on a loopback address only.");
    if (!limitBody(request, response, bodyLimitOf(url))) return;
    if (url.startsWith(API_PATH)) return serveApi(services, request, response);
    const [path] = url.split("?");
    if (path === SCRIPT_PATH) return serveScript(request, response);
    if (path === "/api/health" && stopping.aborted) {
      response.writeHead(503, { "Content-Type": "application/json", "Cache-Control": "no-store" });
      return void response.end(JSON.stringify(stoppingHealth(services)));
    }
    const outage = services.db.outage();
    if (outage && !NEEDS_NO_STORE.test(url)) {
      response.setHeader("Retry-After", "5").setHeader("Cache-Control", "no-store");
      return refuse(response, 503, url.startsWith("/api/") ? outage : messages.store_unavailable);
    }

    if (
      simulator &&
      (url === `${SIMULATOR_PATH}/stripe.js` || url.startsWith(`${SIMULATOR_PATH}/browser/`))
    ) {
      request.url = url.slice(SIMULATOR_PATH.length);
      return simulator.handle(request, response);
    }
    // For every path: Next resolves dot segments, so any of them may turn out to be a form's.
    trustForwardedHeaders(services, request);
    const device = identifyDevice(services, headers.cookie ?? "");
    headers[DEVICE_HEADER] = device.id;
    // Only a page or a form sets it: a page's many first requests would each name a new device.
    const fromPage = headers.accept?.includes("text/html") || request.method === "POST";
    if (fromPage && !/^\/(api|_next)\//.test(url))
      response.setHeader("Set-Cookie", device.setCookie);
    // Next takes the nonce for its own scripts from the request's copy of the policy.
    const { nonce, policy } = contentSecurityPolicy();
    Object.assign(headers, { "content-security-policy": policy, "x-nonce": nonce });
    response.setHeader("Content-Security-Policy", policy);
    return app(request, response);
  };
}
