/** The one way to Stripe: every call has a deadline, is recorded, and has its reply checked. */
import qs from "qs";
import Stripe from "stripe";
import type { z } from "zod";
import type { Exchange } from "@/db/queries/stripe/stripe-calls";
import type { StripeSettings } from "@/lib/platform/config";
import type { Metrics } from "@/lib/platform/metrics";
import { SECOND, type Clock } from "@/lib/platform/time";
import { classify, type Answer, type StripeFailure, type WireReply } from "./faults";
import { httpClient } from "./http-client";

export interface Request<T> {
  method: "GET" | "POST" | "DELETE";
  path: string;
  params?: object;
  /** The SDK's own version when left out. */
  apiVersion?: string;
  /** Checks the reply and reshapes it into our own type. */
  reply: z.ZodType<T>;
}

export interface CallOptions {
  /** When to stop waiting, on the clock of `performance.now()`. */
  deadline?: number;
  /** Resolves when it is this call's turn in the background budget. */
  pace?: () => Promise<void>;
  idempotencyKey?: string;
  /** Receives what was asked and answered. */
  trail?: Exchange[];
}

export interface StripeClient {
  publishableKey: string | null;
  send<T>(request: Request<T>, options?: CallOptions): Promise<Answer<T>>;
  /** Whether Stripe signed this webhook body lately. Never, without a signing secret. */
  isSigned(body: Buffer, signature: string): boolean;
}

/** Takes a request to Stripe, and brings back its reply or the fault. */
export type Transport = (request: Request<unknown>, options: CallOptions) => Promise<WireReply>;

const SIGNATURE_SECONDS = 300;
const BACKGROUND_TIMEOUT = 15 * SECOND;
const MAX_RECORDED_CHARACTERS = 64 * 1024;

function connect({ secretKey, apiBase, context }: StripeSettings): Stripe {
  const base = apiBase === null ? null : new URL(apiBase);
  const plain = base?.protocol === "http:";
  return new Stripe(secretKey, {
    httpClient,
    maxNetworkRetries: 0,
    telemetry: false,
    appInfo: { name: "Gatehouse" },
    ...(context && { stripeContext: context }),
    ...(base && {
      host: base.hostname,
      port: base.port || (plain ? 80 : 443),
      protocol: plain ? "http" : "https",
    }),
  });
}

/** A client secret lets its holder act on a payment, so it is never stored. */
function record(body: unknown): string | null {
  if (body === undefined) return null;
  const hide = (key: string, value: unknown): unknown => (key === "client_secret" ? "…" : value);
  return JSON.stringify(body, hide).slice(0, MAX_RECORDED_CHARACTERS);
}

function check<T>(request: Request<T>, wire: WireReply): Answer<T> {
  if (wire.failure) return { ok: false, error: wire.failure };
  const parsed = request.reply.safeParse(wire.body);
  if (parsed.success) return { ok: true, value: parsed.data };
  const field = parsed.error.issues[0]?.path.join(".") || "the reply";
  const error: StripeFailure = {
    fault: "bad_reply",
    message: `Stripe's reply to ${request.path} is not as documented: ${field} is missing or wrong.`,
    status: wire.status,
  };
  return { ok: false, error };
}

function overHttp(sdk: Stripe): Transport {
  return async (request, options) => {
    const { method, path, params, apiVersion } = request;
    const { deadline = performance.now() + BACKGROUND_TIMEOUT, idempotencyKey } = options;
    const timeout = Math.floor(deadline - performance.now());
    if (timeout < 1) {
      return {
        status: null,
        failure: { fault: "timeout", message: "No time was left to ask Stripe.", status: null },
      };
    }
    const inBody = method === "POST";
    const query = inBody ? "" : qs.stringify(params, { addQueryPrefix: true });
    const outcome: unknown = await sdk
      .rawRequest(method, path + query, inBody ? { ...params } : undefined, {
        timeout,
        ...(apiVersion && { apiVersion }),
        ...(idempotencyKey && { idempotencyKey }),
      })
      .catch((error: unknown) => error);
    return classify(outcome);
  };
}

export function createStripeClient(
  settings: StripeSettings,
  now: Clock,
  metrics: Metrics,
  transport?: Transport,
): StripeClient {
  const sdk = connect(settings);
  const transmit = transport ?? overHttp(sdk);

  return {
    publishableKey: settings.publishableKey,
    isSigned: (body, signature) =>
      settings.webhookSecrets.some((secret) => {
        try {
          // Not constructEvent, which also throws on a well-signed thin event.
          return sdk.webhooks.signature?.verifyHeader(body, signature, secret, SIGNATURE_SECONDS);
        } catch {
          return false;
        }
      }),
    async send(request, options = {}) {
      await options.pace?.();
      const createdAt = now();
      const started = performance.now();
      const wire = await transmit(request, options);
      const answer = check(request, wire);
      // Not the whole path, whose ids would make a series for every object.
      const resource =
        /^\/v\d\/(?:(?:radar|signals|billing)\/)?(\w+)/.exec(request.path)?.[1] ?? "other";
      metrics.stripeSeconds.observe({ resource }, (performance.now() - started) / SECOND);
      if (!answer.ok) metrics.stripeErrors.inc({ resource, fault: answer.error.fault });
      options.trail?.push({
        method: request.method,
        path: request.path,
        apiVersion: request.apiVersion ?? Stripe.API_VERSION,
        request: record(request.params),
        status: wire.status,
        response: record(wire.body),
        requestId: wire.requestId ?? null,
        fault: answer.ok ? null : answer.error.fault,
        error: answer.ok ? null : answer.error.message,
        durationMs: Math.round(performance.now() - started),
        createdAt,
      });
      return answer;
    },
  };
}
