/** Gatehouse stores only the calls that a decision rests on. The stage shows a Customer's others too. */
import type { Exchange } from "@/db/queries/stripe/stripe-calls";
import type { Clock } from "@/lib/platform/time";
import type { StripeClient } from "@/lib/stripe/client";

const MOST_CALLS = 500;

export interface CallLog {
  /** The client that it listens on. */
  stripe: StripeClient;
  /** Returns a list that grows with each call that names this Customer, until another is followed. */
  follow(customer: string): Exchange[];
}

/** Its times are those of billing, since restrictions and invoices go by that clock. */
export function createCallLog(stripe: StripeClient, billingNow: Clock): CallLog {
  let followed: { customer: string; calls: Exchange[] } | null = null;
  return {
    follow(customer) {
      followed = { customer, calls: [] };
      return followed.calls;
    },
    stripe: {
      ...stripe,
      async send(request, options = {}) {
        if (!followed) return stripe.send(request, options);
        const { customer, calls } = followed;
        const trail: Exchange[] = [];
        const answer = await stripe.send(request, { ...options, trail });
        options.trail?.push(...trail);
        for (const call of trail)
          if (calls.length < MOST_CALLS && `${call.path} ${call.request}`.includes(customer))
            calls.push({ ...call, createdAt: billingNow() });
        return answer;
      },
    },
  };
}
