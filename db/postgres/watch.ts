/** Asks PostgreSQL twice a second whether it is there, so that no request has to find out by waiting. */
import type pg from "pg";
import { sleep } from "@/lib/platform/time";
import { Client } from "./client";
import { causeOf } from "./errors";
import { peerOf } from "./peer";

const BEAT_MS = 250;
const BEATS_OF_PATIENCE = 8;

/** Counts beats and not time, or a pause of this process would be taken for one of PostgreSQL. */
async function inTime<T>(step: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_resolve, reject) => {
    let beats = 0;
    timer = setInterval(() => {
      if (++beats === BEATS_OF_PATIENCE) reject(new Error("it has stopped answering"));
    }, BEAT_MS);
  });
  return Promise.race([step, silence]).finally(() => clearInterval(timer));
}

/** Checks until the signal fires. `onCheck` is told why PostgreSQL can't be used, or null. */
export async function watch(
  config: pg.ClientConfig,
  signal: AbortSignal,
  onCheck: (cause: string | null) => void,
): Promise<void> {
  while (!signal.aborted) {
    const client = new Client(config);
    const lost = new AbortController();
    const leave = (): void => void client.connection.stream.destroy();
    client.on("error", () => lost.abort());
    signal.addEventListener("abort", leave);
    let hasAnswered = false;
    try {
      await inTime(client.connect());
      while (!lost.signal.aborted && !signal.aborted) {
        const { whyUnusable } = await inTime(peerOf(client));
        hasAnswered = true;
        onCheck(whyUnusable);
        if (whyUnusable) {
          // Only a new connection finds the new primary. Leaving within a transaction has a pooler drop its own too.
          await inTime(client.query("begin"));
          await sleep(BEAT_MS, signal);
          break;
        }
        await sleep(2 * BEAT_MS, lost.signal);
      }
    } catch (error) {
      // One lost connection is no outage. The next, made at once, tells whether there is one.
      if ((hasAnswered && lost.signal.aborted) || signal.aborted) continue;
      onCheck(causeOf(error));
      await sleep(BEAT_MS, signal);
    } finally {
      signal.removeEventListener("abort", leave);
      leave();
    }
  }
}
