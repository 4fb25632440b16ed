/** Days and periods in the operator's zone. The overview and the lists behind it both ask here. */
import type { OperatorContext } from "@/lib/auth/sessions";
import { zoneClock } from "@/lib/platform/csv/time-zone";
import { remembering } from "@/lib/platform/remembering";
import { DAY, dayOf } from "@/lib/platform/time";

const clockOf = remembering(zoneClock);

/** When a date begins. It is given in days since 1970. */
export const midnightOf = ({ timeZone = "UTC" }: OperatorContext, date: number): number =>
  clockOf(timeZone)(date * DAY);

function todayOf(context: OperatorContext): number {
  const now = context.now();
  let date = dayOf(now) + 1;
  while (midnightOf(context, date) > now) date--;
  return date;
}

/** When a period of so many days begins, if today is its last. */
export const periodStart = (context: OperatorContext, days: number): number =>
  midnightOf(context, todayOf(context) - days + 1);

/** For a list's filter, which may have no period. */
export const sinceOf = (context: OperatorContext, days?: string | null): number | null =>
  days ? periodStart(context, Number(days)) : null;

/** The period's days, and then tomorrow. `day` is a date such as `2026-12-21`. */
export function midnightsOf(context: OperatorContext, days: number): { day: string; at: number }[] {
  const first = todayOf(context) - days + 1;
  return Array.from({ length: days + 1 }, (_, n) => ({
    day: new Date((first + n) * DAY).toISOString().slice(0, 10),
    at: midnightOf(context, first + n),
  }));
}
