/** Cursor paging, newest first. Time and id together order the rows, so ties lose and repeat none. */
import { and, asc, desc, eq, sql, type SQL } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import { lowerCase } from "@/lib/platform/email";
import { yieldToRequests } from "@/lib/platform/yield-to-requests";

const PAGE_SIZE = 25;

export interface Position {
  /** The cursor of the row above the page, or of the row below it. */
  after?: string | null;
  before?: string | null;
  size?: number;
}

export interface Listing<Row> {
  rows: Row[];
  newer: string | null;
  older: string | null;
}

interface Keyed {
  id: string;
  createdAt: number;
}

/** Orders a list by another whole number than the time. */
export interface Ranking<Row> {
  column: SQLiteColumn;
  of(row: Row): number;
}

export function readCursor(cursor: string | null | undefined): { rank: number; id: string } | null {
  const [, rank, id] = /^(\d{1,15})\.(\w+)$/.exec(cursor ?? "") ?? [];
  return id ? { rank: Number(rank), id } : null;
}

export const byTime = (table: { createdAt: SQLiteColumn }): Ranking<Keyed> => ({
  column: table.createdAt,
  of: (row) => row.createdAt,
});

/** Whether the page is read upwards from its cursor. */
export const isBackwards = ({ before }: Position): boolean => readCursor(before) !== null;

/** `fetch` runs the query with the condition, order and limit that it is given. */
export async function paginate<Row extends Keyed>(
  table: { id: SQLiteColumn; createdAt: SQLiteColumn },
  { after, before, size = PAGE_SIZE }: Position,
  filters: (SQL | undefined)[],
  fetch: (where: SQL | undefined, order: SQL[], limit: number) => Promise<Row[]>,
  ranking: Ranking<NoInfer<Row>> = byTime(table),
): Promise<Listing<Row>> {
  const cursorOf = (row: Row | undefined): string | null =>
    row ? `${ranking.of(row)}.${row.id}` : null;
  const from = readCursor(before ?? after);
  const backwards = isBackwards({ before });
  const beyond = from
    ? sql`(${ranking.column}, ${table.id}) ${backwards ? sql`>` : sql`<`} (${from.rank}, ${from.id})`
    : undefined;
  const direction = backwards ? asc : desc;
  const found = await fetch(
    and(...filters, beyond),
    [direction(ranking.column), direction(table.id)],
    size + 1,
  );
  const more = found.length > size;
  const rows = found.slice(0, size);
  if (backwards) rows.reverse();
  return {
    rows,
    newer: (backwards ? more : from) ? cursorOf(rows[0]) : null,
    older: backwards || more ? cursorOf(rows.at(-1)) : null,
  };
}

/** One page of several lists, each of which was asked for the same position. */
export function mergeListings<Row extends Keyed>(
  listings: Listing<Row>[],
  { after, before, size = PAGE_SIZE }: Position,
): Listing<Row> {
  const from = readCursor(before ?? after);
  const backwards = isBackwards({ before });
  const found = listings
    .flatMap(({ rows }) => rows)
    .sort((a, b) => b.createdAt - a.createdAt || (a.id < b.id ? 1 : -1));
  const more = found.length > size || listings.some((each) => each[backwards ? "newer" : "older"]);
  const rows = backwards ? found.slice(-size) : found.slice(0, size);
  const cursorOf = (row: Row | undefined): string | null =>
    row ? `${row.createdAt}.${row.id}` : null;
  return {
    rows,
    newer: (backwards ? more : from) ? cursorOf(rows[0]) : null,
    older: backwards || more ? cursorOf(rows.at(-1)) : null,
  };
}

/** A filter that is left out matches every row. */
export const equals = (column: SQLiteColumn, value: string | null | undefined): SQL | undefined =>
  value ? eq(column, value) : undefined;

/** Rows whose column holds the text, in either case. */
export function contains(column: SQLiteColumn, search: string | null | undefined): SQL | undefined {
  const text = search?.trim();
  if (!text) return undefined;
  // SQLite would end the pattern at a NUL, and so match more.
  if (text.includes("\0")) return sql`false`;
  return sql`lower(${column}) like ${`%${lowerCase(text).replace(/[\\%_]/g, "\\$&")}%`} escape '\\'`;
}

/** Every row of a list, a page at a time. Between pages it lets others have the thread. */
export async function* allPages<Row>(
  fetch: (position: Position) => Promise<Listing<Row>>,
): AsyncGenerator<Row[]> {
  let after: string | null = null;
  do {
    const page: Listing<Row> = await fetch({ after, size: 100 });
    yield page.rows;
    after = page.older;
    await yieldToRequests();
  } while (after);
}
