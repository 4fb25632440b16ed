/** JSON logs on standard error. A line that is written during a request carries the request's id. */
import { AsyncLocalStorage } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import pino, { type Logger } from "pino";
import { unwrapped } from "@/lib/platform/errors";
import type { Handler } from "./handler";

const current = new AsyncLocalStorage<{ requestId: string }>();

export function createLog(): Logger {
  return pino(
    {
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      mixin: () => ({ ...current.getStore() }),
      // Not every field of an error: a failed query's holds its parameters, a password's hash among them.
      serializers: {
        err: (error: unknown) => describe(unwrapped(error)),
      },
    },
    pino.destination({ fd: 2, sync: true }),
  );
}

const describe = (error: unknown): unknown =>
  error instanceof Error
    ? { type: error.name, message: error.message, stack: error.stack }
    : String(error);

export function withRequestLog(log: Logger, next: Handler): Handler {
  return (request, response) => {
    const requestId = randomUUID();
    const started = performance.now();
    // Without the query, where a reset link or a pay link has its token.
    const [path = ""] = (request.url ?? "").split("?");
    response.setHeader("X-Request-Id", requestId);
    response.once("finish", () => {
      // On a terminal, routine lines would scroll away the password that is printed only once.
      const routine = process.stderr.isTTY || path.startsWith("/_next/") || path === "/api/health";
      if (routine && response.statusCode < 400) return;
      const ms = Math.round(performance.now() - started);
      log.info(
        {
          requestId,
          method: request.method,
          path: path.slice(0, 200),
          status: response.statusCode,
          ms,
        },
        "Request",
      );
    });
    return current.run({ requestId }, () => next(request, response));
  };
}
