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
  minute: { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23" },
  day: { month: "short", day: "numeric" },
  date: { year: "numeric", month: "short", day: "numeric" },
} satisfies Record<string, Intl.DateTimeFormatOptions>;

const never = (): (() => void) => () => undefined;

// Making a formatter costs far more than using one, and a table has a time in every row.
const formatters = new Map<string, Intl.DateTimeFormat>();

/** Formats in the viewer's zone. The server, which can't know the zone, gives UTC. */
export function useTimeFormat(as: keyof typeof STYLES): (at: number) => string {
  const timeZone = useSyncExternalStore(
    never,
    () => undefined,
    () => "UTC",
  );
  return (at) => {
    const key = `${as} ${timeZone}`;
    const formatter =
      formatters.get(key) ?? new Intl.DateTimeFormat("en-US", { ...STYLES[as], timeZone });
    formatters.set(key, formatter);
    return formatter.format(at);
  };
}

/** A time in the viewer's zone, with UTC on hover. */
export function Time({ at, as = "moment" }: { at: number; as?: keyof typeof STYLES }): ReactNode {
  const text = useTimeFormat(as)(at);
  const iso = new Date(at).toISOString();
  return (
    <time
      key={text}
      dateTime={iso}
      title={iso}
      className={as === "moment" ? "font-mono text-xs whitespace-nowrap" : "whitespace-nowrap"}
      // Node and a browser may space the same date differently.
      suppressHydrationWarning
    >
      {text}
    </time>
  );
}
