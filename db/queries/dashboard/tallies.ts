/** Adds up the tallies for periods that begin at any zone's midnight. */
import { and, eq, gte, inArray, lt, sql, sum } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { quarterTallies, tallies } from "@/db/schema";
import { DAY, dayOf, QUARTER, quarterOf } from "@/lib/platform/time";

const { measure, quarter } = quarterTallies;
const n = sum(quarterTallies.n).mapWith(Number);

/** Each measure's count from the quarter of an hour in which `since` lies: whole UTC days, less the start of the first. */
export async function sumTallies(db: Reader, since: number): Promise<Map<string, number>> {
  const firstDay = dayOf(since);
  const ofFirstDay = db
    .select({ measure: tallies.measure })
    .from(tallies)
    .where(eq(tallies.day, firstDay));
  const [days, tooEarly] = await Promise.all([
    db
      .select({ measure: tallies.measure, n: sum(tallies.n).mapWith(Number) })
      .from(tallies)
      .where(gte(tallies.day, firstDay))
      .groupBy(tallies.measure),
    db
      .select({ measure, n })
      .from(quarterTallies)
      .where(
        and(
          inArray(measure, ofFirstDay),
          gte(quarter, quarterOf(firstDay * DAY)),
          lt(quarter, quarterOf(since)),
        ),
      )
      .groupBy(measure),
  ]);
  const spare = new Map(tooEarly.map((row) => [row.measure, row.n]));
  return new Map(days.map((row) => [row.measure, row.n - (spare.get(row.measure) ?? 0)]));
}

interface Stretch {
  from: number;
  to: number;
  dayLength: number;
}

/** Days of one length, so that a division finds a time's day. A change of the clocks begins another stretch. */
function stretchesOf([first = 0, ...rest]: number[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (const to of rest) {
    const last = stretches.at(-1);
    const from = last?.to ?? first;
    if (last?.dayLength === to - from) last.to = to;
    else stretches.push({ from, to, dayLength: to - from });
  }
  return stretches;
}

/** The counts between each of these midnights and the next, by the first of the two. */
export async function sumTalliesByDay(
  db: Reader,
  measures: string[],
  midnights: number[],
): Promise<{ at: number; measure: string; n: number }[]> {
  const stretches = stretchesOf(midnights).map(async ({ from, to, dayLength }) => {
    // Written out, since PostgreSQL takes two bound copies of an expression for different ones.
    const [start, length] = [quarterOf(from), dayLength / QUARTER].map((each) =>
      sql.raw(each.toFixed()),
    );
    const day = sql`(${quarter} - ${start}) / ${length}`.mapWith(Number);
    const rows = await db
      .select({ day, measure, n })
      .from(quarterTallies)
      .where(
        and(inArray(measure, measures), gte(quarter, quarterOf(from)), lt(quarter, quarterOf(to))),
      )
      .groupBy(measure, day);
    return rows.map(({ day, ...row }) => ({ at: from + day * dayLength, ...row }));
  });
  return (await Promise.all(stretches)).flat();
}
