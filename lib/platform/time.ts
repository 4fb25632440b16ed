export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The time in milliseconds since 1970, UTC. */
export type Clock = () => number;

/** Waits, but ends early and quietly when the signal fires. */
export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal?.aborted) return resolve();
    const timer = setTimeout(wake, Math.max(0, ms));
    signal?.addEventListener("abort", wake);
    function wake(): void {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
      resolve();
    }
  });
}

/** Waits until the condition holds, or for this long at most. */
export async function waitUntil(holds: () => boolean, atMostMs: number): Promise<void> {
  const giveUpAt = performance.now() + atMostMs;
  while (!holds() && performance.now() < giveUpAt) await sleep(10);
}

/** Days since 1970, in UTC. */
export const dayOf = (time: number): number => Math.floor(time / DAY);

const UTC_DATE = new Intl.DateTimeFormat("en-US", {
  month: "short",
  day: "numeric",
  timeZone: "UTC",
});

/** "Dec 21". */
export const utcDate = (time: number): string => UTC_DATE.format(time);

/** Midnight in every time zone is at the start of a quarter of an hour. */
export const QUARTER = 15 * MINUTE;
export const quarterOf = (time: number): number => Math.floor(time / QUARTER);
