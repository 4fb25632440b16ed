"use client";

import { useSyncExternalStore, type ReactNode } from "react";

const STYLES = {
  moment: {
    month: "short",
    day: "2-digit",
    hour: "2-digit",
    minute: "2-digit",
    second: "2-digit",
    hourCycle: "h23",
  },
  date: { year: "numeric", month: "short", day: "numeric" },
} satisfies Record<string, Intl.DateTimeFormatOptions>;

const never = (): (() => void) => () => undefined;

/** A time in the viewer's zone, with UTC on hover. The server, which can't know the zone, gives UTC. */
export function Time({ at, as = "moment" }: { at: number; as?: keyof typeof STYLES }): ReactNode {
  const timeZone = useSyncExternalStore(
    never,
    () => undefined,
    () => "UTC",
  );
  const iso = new Date(at).toISOString();
  return (
    <time
      key={timeZone}
      dateTime={iso}
      title={iso}
      className={as === "moment" ? "font-mono text-xs whitespace-nowrap" : "whitespace-nowrap"}
      // Node and a browser may space the same date differently.
      suppressHydrationWarning
    >
      {new Date(at).toLocaleString("en-US", { ...STYLES[as], timeZone })}
    </time>
  );
}
