import type { Stripe } from "@stripe/stripe-js";
// The plain entry point would start the download as soon as it is imported, on any page.
import { loadStripe } from "@stripe/stripe-js/pure";

/** Leaves half a second of the three within which a form must be on its way. */
export const PATIENCE_MS = 2500;

let loading: Promise<Stripe | null> | undefined;

/** Never rejects. After a failure the next call tries afresh. */
export function getStripe(publishableKey: string): Promise<Stripe | null> {
  if (!publishableKey) return Promise.resolve(null);
  loading ??= loadStripe(publishableKey).catch(() => {
    loading = undefined;
    return null;
  });
  return loading;
}

/** A new Radar Session's id, or "" if Stripe.js is blocked, broken or slow. */
export function createRadarSession(
  publishableKey: string,
  deadlineMs: number = PATIENCE_MS,
): Promise<string> {
  const created = getStripe(publishableKey)
    .then(async (stripe) => {
      const id: unknown = (await stripe?.createRadarSession())?.radarSession?.id;
      return typeof id === "string" ? id.slice(0, 300) : "";
    })
    .catch(() => "");
  const tooLate = new Promise<string>((resolve) => setTimeout(resolve, deadlineMs, ""));
  return Promise.race([created, tooLate]);
}

/** For what can't be done without Stripe.js. Null if it hasn't come in ten seconds. */
export function stripeWithin(publishableKey: string): Promise<Stripe | null> {
  return Promise.race([
    getStripe(publishableKey),
    new Promise<null>((resolve) => setTimeout(resolve, 10_000, null)),
  ]);
}
