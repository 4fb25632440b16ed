/** Cursor paging, newest first. Time and id together order the rows, so ties lose and repeat none. */
import { and, asc, desc, eq, inArray, or, sql, type SQL } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import { emailKey } from "@/lib/fields";
import { sleep } from "@/lib/time";
import type { Reader } from "../connection";
import { accounts } from "../schema";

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

const cursorOf = (row: Keyed | undefined): string | null =>
  row ? `${row.createdAt}.${row.id}` : null;

/** `fetch` runs the query with the condition, order and limit that it is given. */
export async function paginate<Row extends Keyed>(
  table: { id: SQLiteColumn; createdAt: SQLiteColumn },
  { after, before, size = PAGE_SIZE }: Position,
  filters: (SQL | undefined)[],
  fetch: (where: SQL | undefined, order: SQL[], limit: number) => Promise<Row[]>,
): Promise<Listing<Row>> {
  const [, time, id] = /^(\d{1,15})\.(\w+)$/.exec(before ?? after ?? "") ?? [];
  const backwards = Boolean(before && id);
  const beyond = id
    ? sql`(${table.createdAt}, ${table.id}) ${backwards ? sql`>` : sql`<`} (${Number(time)}, ${id})`
    : undefined;
  const direction = backwards ? asc : desc;
  const found = await fetch(
    and(...filters, beyond),
    [direction(table.createdAt), direction(table.id)],
    size + 1,
  );
  const more = found.length > size;
  const rows = found.slice(0, size);
  if (backwards) rows.reverse();
  return {
    rows,
    newer: (backwards ? more : id) ? cursorOf(rows[0]) : null,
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
  return sql`lower(${column}) like ${`%${emailKey(text).replace(/[\\%_]/g, "\\$&")}%`} escape '\\'`;
}

/** Rows of an account whose email holds the text or whose id it is, and rows with it in `ids`. */
export function matches(
  db: Reader,
  search: string | null | undefined,
  account: SQLiteColumn,
  ids: SQLiteColumn[],
): SQL | undefined {
  const text = search?.trim();
  if (!text) return undefined;
  const owners = db
    .select({ id: accounts.id })
    .from(accounts)
    .where(
      or(contains(accounts.emailKey, text), eq(accounts.customer, text), eq(accounts.id, text)),
    );
  return or(inArray(account, owners), ...ids.map((column) => eq(column, text)));
}

/** Every row of a list, a page at a time. Between pages it lets others have the thread. */
export async function* allPages<Row>(
  fetch: (position: Position) => Promise<Listing<Row>>,
): AsyncGenerator<Row[]> {
  let after: string | null = null;
  do {
    const page: Listing<Row> = await fetch({ after, size: 250 });
    yield page.rows;
    after = page.older;
    await sleep(0);
  } while (after);
}
