import { lock } from "@/db/locks";
import { getWriteKey, saveWriteKey } from "@/db/queries/stripe/write-keys";
import { HOUR, sleep } from "@/lib/platform/time";
import type { CallOptions, Request } from "./client";
import type { StripeContext } from "./context";
import type { Answer, StripeFailure } from "./faults";

export interface Write<T> {
  /** Names the effect. Whoever asks for the same effect uses the same name. */
  name: string;
  request: Request<T>;
  /** Looks for the effect at Stripe, for when the idempotency key can't vouch for it. */
  find?: () => Promise<Answer<T | null>>;
  /** When the first try may have been made. Stripe forgets a key after a day. */
  since?: number;
  /** Its name has only just been made, so its key is the first, and need not be read. */
  isNew?: boolean;
  /** Reads what a twin of this request has stored, so that many twins needn't queue at Stripe for it. */
  stored?: () => Promise<T | null>;
}

const KEY_LIFETIME = 23 * HOUR;
const STRIKES_PER_KEY = 3;
const CONFLICT_PAUSE_MS = 50;
/** How many pauses pass between tries at Stripe, where the twin's result can be read here. */
const PAUSES_WHEN_STORED = 6;

/** Stripe stores a failure of its own under the key, and gives it again for a day. A decline is an answer. */
const mayBeStored = ({ fault, status, replayed }: StripeFailure): boolean =>
  (replayed === true && fault === "server_error") || status === 500 || fault === "bad_reply";

/** The key can only give an old refusal again, whose cause may be gone. A new one asks afresh. */
const isStaleRefusal = ({ fault, status, replayed, keyMisused }: StripeFailure): boolean =>
  keyMisused === true || (replayed === true && fault === "refused" && status !== 402);

async function noteStrike(
  { db }: StripeContext,
  name: string,
  round: number,
  error: StripeFailure,
): Promise<void> {
  await db.write(
    async (tx) => {
      const key = await getWriteKey(tx, name);
      if (key.round !== round) return;
      const spent = error.replayed || error.keyMisused || key.strikes + 1 >= STRIKES_PER_KEY;
      await saveWriteKey(
        tx,
        spent ? { name, round: round + 1, strikes: 0 } : { ...key, strikes: key.strikes + 1 },
      );
    },
    [lock.row("write", name)],
  );
}

/** Waits a little for a twin that is in flight. Returns its result, if that has been stored. */
async function awaitTwin<T>({ stored }: Write<T>, deadline: number): Promise<T | null> {
  for (
    let pauses = stored ? PAUSES_WHEN_STORED : 1;
    pauses > 0 && performance.now() + CONFLICT_PAUSE_MS < deadline;
    pauses--
  ) {
    await sleep(CONFLICT_PAUSE_MS);
    const result = (await stored?.()) ?? null;
    if (result !== null) return result;
  }
  return null;
}

/**
 * One try at a write that must take effect once, however often it is tried. The key stays the same,
 * so a lost reply is replayed. It changes only when all that it can replay is a failure.
 */
export async function writeOnce<T>(
  context: StripeContext,
  write: Write<T>,
  options: CallOptions,
): Promise<Answer<T>> {
  const answer = await tryCurrentKey(context, write, options);
  return !answer.ok && isStaleRefusal(answer.error)
    ? tryCurrentKey(context, { ...write, isNew: false }, options)
    : answer;
}

async function tryCurrentKey<T>(
  context: StripeContext,
  write: Write<T>,
  options: CallOptions,
): Promise<Answer<T>> {
  const round = write.isNew ? 0 : (await getWriteKey(context.db.read, write.name)).round;
  const stale = write.since !== undefined && context.now() - write.since > KEY_LIFETIME;
  if (write.find && (round > 0 || stale)) {
    const found = await write.find();
    if (found.ok && found.value !== null) return { ok: true, value: found.value };
    if (!found.ok && found.error.fault !== "refused") return found;
  }
  const idempotencyKey = `gatehouse:${write.name}:${round}`;
  for (;;) {
    const answer = await context.stripe.send(write.request, { ...options, idempotencyKey });
    if (answer.ok) return answer;
    // A twin of this request is in flight. Were that an outage, posting twice would be a way in.
    const { deadline = 0 } = options;
    if (answer.error.fault === "conflict" && performance.now() + CONFLICT_PAUSE_MS < deadline) {
      const value = await awaitTwin(write, deadline);
      if (value !== null) return { ok: true, value };
      continue;
    }
    // On /v2 a retry under the same key resumes the failed work.
    const stored = mayBeStored(answer.error) && write.request.path.startsWith("/v1/");
    if (stored || isStaleRefusal(answer.error))
      await noteStrike(context, write.name, round, answer.error);
    return answer;
  }
}
