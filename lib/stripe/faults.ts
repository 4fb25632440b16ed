/** Sorts whatever the SDK returns or throws into a reply or one of a few faults. */
import { z } from "zod";
import type { JobFailure } from "@/lib/jobs/handler";
import type { StripeFault } from "@/lib/risk/vocabulary";

export interface StripeFailure {
  fault: StripeFault;
  message: string;
  status: number | null;
  code?: string;
  declineCode?: string;
  param?: string;
  /** The reply was an error in Stripe's own shape, and not a proxy's. */
  fromStripe?: boolean;
  /** The idempotency key was first used with other parameters. */
  keyMisused?: boolean;
  /** Stripe gave the stored answer to an earlier request with the same idempotency key. */
  replayed?: boolean;
}

export type Answer<T> = { ok: true; value: T } | { ok: false; error: StripeFailure };

export interface WireReply {
  status: number | null;
  requestId?: string;
  body?: unknown;
  failure?: StripeFailure;
}

const UNREADABLE = "unreadable_reply";

/**
 * Turns a body that is no JSON object into an error that keeps its status. The SDK drops the status
 * of such a reply, and on a bare `42` it never settles and takes the process down.
 */
export function readReply(text: string): object {
  try {
    const body: unknown = JSON.parse(text);
    if (typeof body === "object" && body !== null && !Array.isArray(body)) return body;
  } catch {
    // It is as unreadable as JSON that is no object.
  }
  const message = `Stripe's reply is not a JSON object: ${JSON.stringify(text.slice(0, 200))}`;
  return { error: { type: UNREADABLE, message } };
}

const optionalText = z.string().optional().catch(undefined);

const Resolved = z.object({
  lastResponse: z.object({ statusCode: z.number(), requestId: optionalText }),
});

const Thrown = z.object({
  type: optionalText,
  rawType: optionalText,
  message: z.string().catch(""),
  code: optionalText,
  /** What a failed connection threw. */
  detail: z.object({ code: optionalText }).optional().catch(undefined),
  decline_code: optionalText,
  param: optionalText,
  requestId: optionalText,
  statusCode: z.number().nullable().catch(null),
  headers: z.record(z.string(), z.unknown()).catch({}),
});
type Thrown = z.infer<typeof Thrown>;

function faultOfStatus(status: number | null): StripeFault {
  if (status === null || status < 400) return "bad_reply";
  if (status >= 500) return "server_error";
  if (status === 429) return "rate_limited";
  if (status === 409) return "conflict";
  return status === 401 || status === 403 ? "not_permitted" : "refused";
}

function faultOf(error: Thrown): StripeFault {
  if (error.type === "StripeConnectionError") {
    return error.detail?.code === "ETIMEDOUT" ? "timeout" : "unreachable";
  }
  if (error.code === "rate_limit") return "rate_limited";
  if (error.code === "idempotency_key_in_use") return "conflict";
  const fault = faultOfStatus(error.statusCode);
  // A proxy's error page is not Stripe's word on the request.
  return fault === "refused" && error.rawType === UNREADABLE ? "bad_reply" : fault;
}

/** Stripe quotes part of a key that it refuses, and messages are stored, shown and logged. */
const hideKeys = (message: string): string =>
  message.replace(/\b([sr]k[a-z]*_(?:org_(?:test_|live_)?|test_|live_))[\w*]+/g, "$1…");

export function classify(outcome: unknown): WireReply {
  const resolved = Resolved.safeParse(outcome);
  if (resolved.success) {
    const { statusCode: status, requestId } = resolved.data.lastResponse;
    if (status >= 200 && status < 300) return { status, requestId, body: outcome };
    // The SDK takes any JSON without an `error` key for a success, whatever its status.
    const message = `Stripe answered with status ${status}.`;
    return {
      status,
      requestId,
      body: outcome,
      failure: { fault: faultOfStatus(status), message, status },
    };
  }
  const error = Thrown.parse(outcome);
  const { statusCode: status, code, param, rawType, requestId } = error;
  // The SDK puts the request id in front, which is kept in a field of its own.
  const message =
    hideKeys(error.message.replace(`[${requestId}] `, "")) ||
    `Stripe answered with status ${status} and no message.`;
  const replayed = error.headers["idempotent-replayed"] === "true";
  return {
    status,
    requestId,
    body:
      (rawType ?? code) && rawType !== UNREADABLE
        ? { error: { type: rawType, code, param, message } }
        : undefined,
    failure: {
      fault: faultOf(error),
      message,
      status,
      code,
      declineCode: error.decline_code,
      param,
      fromStripe: status !== null && rawType !== UNREADABLE,
      keyMisused: rawType === "idempotency_error",
      replayed,
    },
  };
}

/** For a job: a key can be mended and an outage ends, but a refused request stays refused. */
export const toJobFailure = ({ fault, message }: StripeFailure): JobFailure => ({
  message,
  permanent: fault === "refused",
});

/** As when an API caller names a Customer by mistake. No number of tries will fix that. */
export const isUnknownToStripe = ({ code }: StripeFailure): boolean => code === "resource_missing";

/** Asking again won't help: Stripe refuses the request, or the key lacks the permission. */
export const isLasting = ({ fault }: Pick<StripeFailure, "fault">): boolean =>
  fault === "refused" || fault === "not_permitted";

const NO_VERSION = /api[ _]version|stripe-version/i;
const NO_ROUTE = /request url|api method|route|endpoint/i;
const NO_ACCESS = /\baccess\b|not (?:been )?(?:enabled|available)|radar pro|private preview/i;

/**
 * Whether Stripe says that the route, its version or the access to it isn't there. Stripe doesn't
 * document these answers. One that names a parameter or an id is about this request alone.
 */
export function isApiMissing(failure: StripeFailure): boolean {
  const { status, code, param, message, fromStripe } = failure;
  if (!fromStripe || isUnknownToStripe(failure) || code?.startsWith("parameter_")) return false;
  if (NO_VERSION.test(`${code} ${param} ${message}`)) return status === 400 || status === 404;
  if (param || /\b(?:cus|rse|pm)_\w/.test(message)) return false;
  if (status === 404) return !code || NO_ROUTE.test(message);
  return status === 403 || (status === 400 && NO_ACCESS.test(message));
}

/** The parameter that Stripe refused, as `a.b` where Stripe writes `a[b]`. */
export const fieldOf = ({ param }: StripeFailure): string | null =>
  param?.replace(/\[(\w+)\]/g, ".$1") ?? null;
