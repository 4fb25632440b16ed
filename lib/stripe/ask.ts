import { randomUUID } from "node:crypto";
import type { Exchange } from "@/db/stripe-calls";
import type { Services } from "@/lib/services";
import { SECOND, sleep } from "@/lib/time";
import type { StripeFault } from "@/lib/words";
import type { CallOptions, Request } from "./client";
import type { Answer } from "./faults";
import type { Priority } from "./pacer";
import type { Page } from "./shapes";

export type Ask = <T>(request: Request<T>) => Promise<Answer<T>>;

/** A call outlasts about three minutes of 429s, and a kept-alive connection that was just closed. */
const TRIES: Partial<Record<StripeFault, number>> = { rate_limited: 16, unreachable: 2 };
const pauseAfter = (tries: number): number =>
  Math.min(250 * 2 ** tries, 20 * SECOND) * (0.5 + Math.random() / 2);

/** For background calls that are safe to repeat: each waits its turn, and a 429 only slows it. */
export function patiently(
  { stripe, pacer }: Services,
  priority: Priority,
  { trail, signal }: { trail?: Exchange[]; signal?: AbortSignal } = {},
): Ask {
  return async (request) => {
    const idempotencyKey = request.method === "POST" ? randomUUID() : undefined;
    for (let tries = 1; ; tries++) {
      const answer = await stripe.send(request, {
        trail,
        idempotencyKey,
        pace: () => pacer.turn(priority),
      });
      if (answer.ok || tries >= (TRIES[answer.error.fault] ?? 1)) return answer;
      await sleep(pauseAfter(tries), signal);
      if (signal?.aborted) return answer;
    }
  };
}

/** For a person who is waiting: all their calls share one deadline, outside the background budget. */
export function promptly({ stripe }: Services): { ask: Ask; options: CallOptions } {
  const options = { deadline: performance.now() + 15 * SECOND };
  return { ask: (request) => stripe.send(request, options), options };
}

/** Every page of a list that is known to be short, such as one Customer's subscriptions. */
export async function askAll<T extends { id: string }>(
  ask: Ask,
  pageAfter: (id: string | null) => Request<Page<T>>,
): Promise<Answer<T[]>> {
  const all: T[] = [];
  for (;;) {
    const page = await ask(pageAfter(all.at(-1)?.id ?? null));
    if (!page.ok) return page;
    all.push(...page.value.items);
    if (!page.value.hasMore || page.value.items.length === 0) return { ok: true, value: all };
  }
}
