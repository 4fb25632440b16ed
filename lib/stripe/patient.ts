import type { Exchange } from "@/db/stripe-calls";
import type { Services } from "@/lib/services";
import { SECOND, sleep } from "@/lib/time";
import type { Request } from "./client";
import type { Answer } from "./faults";
import type { Priority } from "./pacer";

export type Ask = <T>(request: Request<T>) => Promise<Answer<T>>;

/** With these pauses, a call outlasts about three minutes of 429s. */
const RATE_LIMITED_TRIES = 16;
const pauseAfter = (tries: number): number =>
  Math.min(250 * 2 ** tries, 20 * SECOND) * (0.5 + Math.random() / 2);

/** For background calls that are safe to repeat: each waits its turn, and a 429 only slows it. */
export function patiently(
  { stripe, pacer }: Services,
  priority: Priority,
  { trail, signal }: { trail?: Exchange[]; signal?: AbortSignal } = {},
): Ask {
  return async (request) => {
    for (let tries = 1; ; tries++) {
      const answer = await stripe.send(request, { trail, pace: () => pacer.turn(priority) });
      if (answer.ok || answer.error.fault !== "rate_limited" || tries === RATE_LIMITED_TRIES)
        return answer;
      await sleep(pauseAfter(tries), signal);
      if (signal?.aborted) return answer;
    }
  };
}
