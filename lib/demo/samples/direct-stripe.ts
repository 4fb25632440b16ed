import qs from "qs";
import { z } from "zod";
import { answer, KEYS } from "@/lib/demo/simulator/api";
import { newStripeId, type Store } from "@/lib/demo/simulator/store";
import type { Metrics } from "@/lib/platform/metrics";
import type { Clock } from "@/lib/platform/time";
import { createStripeClient, type StripeClient } from "@/lib/stripe/client";
import { classify } from "@/lib/stripe/faults";

const SETTINGS = {
  secretKey: KEYS.secret,
  publishableKey: KEYS.publishable,
  webhookSecrets: [KEYS.webhook],
  context: null,
  apiBase: null,
};

const Body = z.looseObject({ error: z.looseObject({ type: z.string().optional() }).optional() });

/** Asks the simulator without HTTP, so that a transaction can wait for it, and the stage's outages don't reach it. */
export function directStripe(store: Store, now: Clock, metrics: Metrics): StripeClient {
  return createStripeClient(SETTINGS, now, metrics, (request, { idempotencyKey = null }) => {
    const { method, path, params = {}, apiVersion: version = null } = request;
    const isJson = method === "POST" && path.startsWith("/v2/");
    const form = isJson ? JSON.stringify(params) : qs.stringify(params);
    const asked = { method, path, form, version, idempotencyKey, apiKey: KEYS.secret };
    const reply = answer(store, asked, false);
    const body: unknown = JSON.parse(reply.body);
    const [status, requestId] = [reply.status, newStripeId("req")];
    if (status === 200) return Promise.resolve({ status, requestId, body });
    // In the shape that the SDK throws.
    const { error } = Body.parse(body);
    return Promise.resolve(
      classify({ ...error, rawType: error?.type, statusCode: status, requestId }),
    );
  });
}
