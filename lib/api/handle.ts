/** Takes a request through its checks: key, rate, route, scope, input, Idempotency-Key. */
import type { ApiKey } from "@/db/queries/operators/api-keys";
import { authenticate } from "@/lib/auth/api-keys";
import { digest } from "@/lib/auth/signing";
import { isStoreError, messageOf } from "@/lib/platform/errors";
import { newId } from "@/lib/platform/ids";
import type { Services } from "@/lib/services";
import { once } from "./idempotency";
import { describeApi } from "./openapi";
import { checkRate } from "./rate";
import { Refusal, type Reply } from "./reply";
import type { Route } from "./route";
import { ROUTES } from "./routes";

/** As much of a web Request as is needed. Headers are asked for in lower case. */
export type ApiRequest = Pick<Request, "method" | "url" | "text"> & {
  headers: Pick<Headers, "get">;
};

export async function requireKey(services: Services, request: ApiRequest): Promise<ApiKey> {
  const key = await authenticate(services, request.headers.get("authorization"));
  if (!key) {
    const message =
      "Send a key that is not revoked as `Authorization: Bearer KEY`. `gatehouse key create` makes one.";
    throw new Refusal(401, "invalid_key", message, null, { "WWW-Authenticate": "Bearer" });
  }
  checkRate(services, key);
  return key;
}

const PATTERNS = ROUTES.map((route) => {
  const [method = "", path = ""] = route.signature.split(" ");
  return { route, method, pattern: new RegExp(`^/api/v1${path.replace(/\{\w+\}/, "([^/]+)")}$`) };
});

function findRoute(method: string, path: string): { route: Route; id: string } {
  const onPath = PATTERNS.filter(({ pattern }) => pattern.test(path));
  const match = onPath.find((candidate) => candidate.method === method);
  if (match) return { route: match.route, id: match.pattern.exec(path)?.[1] ?? "" };
  if (onPath.length === 0)
    throw new Refusal(404, "not_found", "There is no such route. /api/v1/openapi.json lists them.");
  const allowed = onPath.map((candidate) => candidate.method).join(", ");
  throw new Refusal(405, "method_not_allowed", `This route takes ${allowed}.`, null, {
    Allow: allowed,
  });
}

async function readJson(request: ApiRequest): Promise<unknown> {
  // It fails when the caller hangs up, or when the body is cut off at its limit.
  const text = await request.text().catch(() => {
    throw new Refusal(400, "invalid_json", "The body did not arrive whole.");
  });
  try {
    return text.trim() === "" ? {} : JSON.parse(text);
  } catch {
    throw new Refusal(400, "invalid_json", "The body is not valid JSON.");
  }
}

/** The same for one request, in whatever order its fields were written. */
function fingerprintOf(path: string, input: unknown): string {
  const sorted = (_key: string, value: unknown): unknown =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return digest(JSON.stringify([path, input], sorted));
}

async function dispatch(services: Services, request: ApiRequest): Promise<Reply> {
  const { method, headers } = request;
  const { pathname, searchParams } = new URL(request.url);
  if (method === "GET" && pathname === "/api/v1/openapi.json")
    return { status: 200, body: describeApi(services.config.appUrl) };
  const key = await requireKey(services, request);
  const { route, id } = findRoute(method, pathname);
  if (route.scope === "all" && key.scope !== "all") {
    throw new Refusal(403, "insufficient_scope", "This route needs a key with the scope `all`.");
  }

  const { input, run } = route.prepare(
    method === "POST" ? await readJson(request) : Object.fromEntries(searchParams),
  );
  const resourceId = route.makes ? newId(route.makes) : "";
  const work = async (chosen: string): Promise<Reply> => ({
    status: route.status ?? 200,
    body: await run({ services, key, id, newId: chosen, isRepeat: chosen !== resourceId }),
  });
  const idempotencyKey = method === "POST" ? headers.get("idempotency-key") : null;
  if (idempotencyKey === null) return work(resourceId);
  if (idempotencyKey === "" || idempotencyKey.length > 255) {
    throw new Refusal(
      400,
      "parameter_invalid",
      "An Idempotency-Key has 1 to 255 characters.",
      "Idempotency-Key",
    );
  }
  return once(
    services,
    {
      apiKeyId: key.id,
      key: idempotencyKey,
      fingerprint: fingerprintOf(pathname, input),
      resourceId,
    },
    work,
  );
}

export function errorReply({ db, log }: Services, error: unknown): Reply {
  if (error instanceof Refusal) return error.reply;
  if (!db.outage()) log.error({ err: error }, "An API request failed");
  if (isStoreError(error))
    return new Refusal(
      503,
      "store_unavailable",
      `${messageOf(error)} Send the request again, under the same Idempotency-Key.`,
      null,
      { "Retry-After": "5" },
    ).reply;
  return new Refusal(
    500,
    "internal_error",
    "Gatehouse met an error. Its log has it under this reply's X-Request-Id.",
  ).reply;
}

export const answerApi = (services: Services, request: ApiRequest): Promise<Reply> =>
  dispatch(services, request).catch((error: unknown) => errorReply(services, error));
