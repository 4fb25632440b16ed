import { eq, getTableColumns, sql, type Placeholder, type SQL, type Table } from "drizzle-orm";
import type { SQLiteColumn, SQLiteTable } from "drizzle-orm/sqlite-core";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { inBatches } from "@/lib/platform/batches";
import type { Reader, Tx } from "./connection";

interface Executable<Result> {
  execute(values: Record<string, unknown>): Promise<Result>;
}

/**
 * Builds and compiles a query once for each connection. That is most of what a small query costs,
 * so those that every attempt makes go through here.
 */
export function prepared<Db extends object, Query>(build: (db: Db) => Query): (db: Db) => Query {
  const built = new WeakMap<Db, Query>();
  return (db) => {
    const query = built.get(db) ?? build(db);
    built.set(db, query);
    return query;
  };
}

/** The same for a query that comes in a few shapes, such as one for each length of a list. */
export function preparedByShape<Db extends object, Shape extends string | number, Query>(
  build: (db: Db, shape: Shape) => Query,
): (db: Db, shape: Shape) => Query {
  const shapesOn = prepared((): Map<Shape, Query> => new Map());
  return (db, shape) => {
    const query = shapesOn(db).get(shape) ?? build(db, shape);
    shapesOn(db).set(shape, query);
    return query;
  };
}

/** Placeholders for a list, whose names are its indexes. */
export const numbered = (length: number): Placeholder[] =>
  Array.from({ length }, (_, index) => sql.placeholder(String(index)));

/** A placeholder for each of the table's columns, named as the column's field is. */
export function placeholdersFor<T extends Table>(
  table: T,
): Record<keyof T["$inferSelect"], Placeholder> {
  const names = Object.keys(getTableColumns(table));
  return Object.fromEntries(names.map((name) => [name, sql.placeholder(name)])) as Record<
    keyof T["$inferSelect"],
    Placeholder
  >;
}

/** A prepared insert of one row, which it returns with its defaults filled in. */
export function inserter<T extends SQLiteTable>(
  table: T,
): (tx: Tx, given: T["$inferInsert"]) => Promise<T["$inferSelect"]> {
  const columns = Object.entries(getTableColumns<SQLiteTable>(table));
  // Bare, since Drizzle would encode a null for a JSON column as the text "null".
  const values = Object.fromEntries(columns.map(([name]) => [name, sql`${sql.placeholder(name)}`]));
  const insert = prepared((tx: Tx) => tx.insert<SQLiteTable>(table).values(values).prepare());
  return async (tx, given: Record<string, unknown>) => {
    const [row, encoded]: [Record<string, unknown>, Record<string, unknown>] = [{}, {}];
    for (const [name, column] of columns) {
      row[name] = given[name] ?? column.default ?? null;
      encoded[name] = row[name] === null ? null : column.mapToDriverValue(row[name]);
    }
    await insert(tx).execute(encoded);
    return row;
  };
}

/** A prepared update of the row with an id, for each set of fields. It returns the row, if there is one. */
export function updater<T extends SQLiteTable & { id: SQLiteColumn }>(
  table: T,
): (tx: Tx, id: string, change: Partial<T["$inferSelect"]>) => Promise<T["$inferSelect"][]> {
  const columns = Object.entries(getTableColumns<SQLiteTable>(table));
  const update = preparedByShape((tx: Tx, fields: string) => {
    const values = fields.split(",").map((name) => [name, sql`${sql.placeholder(name)}`] as const);
    return tx
      .update<SQLiteTable>(table)
      .set(Object.fromEntries(values))
      .where(eq(table.id, sql.placeholder("rowId")))
      .returning()
      .prepare();
  });
  return async (tx, rowId, change: Record<string, unknown>) => {
    const encoded: Record<string, unknown> = {};
    for (const [name, column] of columns)
      if (change[name] !== undefined)
        encoded[name] = change[name] === null ? null : column.mapToDriverValue(change[name]);
    return update(tx, Object.keys(encoded).join()).execute({ ...encoded, rowId });
  };
}

/** A prepared search for the one row that has a value in a unique column. */
export function finder<T extends SQLiteTable>(
  table: T,
  column: SQLiteColumn,
): (db: Reader, value: string) => Promise<T["$inferSelect"] | null> {
  const find = prepared((db: Reader) =>
    db
      .select()
      .from<SQLiteTable>(table)
      .where(eq(column, sql.placeholder("value")))
      .prepare(),
  );
  return async (db, value) => (await find(db).execute({ value }))[0] ?? null;
}

const VALUES_AT_ONCE = 64;

/** A prepared search for the rows that have any of many values. Building a long list takes longer than searching for it. */
export function bulkFinder<Row>(
  build: (db: Reader, values: Placeholder[]) => Executable<Row[]>,
): (db: Reader, values: string[]) => Promise<Row[]> {
  const find = prepared((db: Reader) => build(db, numbered(VALUES_AT_ONCE)));
  const nulls = Object.fromEntries(numbered(VALUES_AT_ONCE).map(({ name }) => [name, null]));
  return async (db, values) => {
    const searches = Array.from(inBatches([...new Set(values)], VALUES_AT_ONCE), async (batch) =>
      find(db).execute(Object.assign({ ...nulls }, batch)),
    );
    return (await allInTransaction(searches)).flat();
  };
}

/** Spares each value Drizzle's encoder, which costs more than the insert. Only for text and numbers. */
export const bare = <Name extends string>(row: Record<Name, Placeholder>): Record<Name, SQL> =>
  Object.fromEntries(Object.entries(row).map(([name, value]) => [name, sql`${value}`])) as Record<
    Name,
    SQL
  >;

/** A prepared insert of several rows at once, for each number of them. */
export function bulkInserter<Row extends object>(
  build: (tx: Tx, rows: Record<keyof Row, Placeholder>[]) => Executable<unknown>,
): (tx: Tx, rows: Row[]) => Promise<void> {
  let fields: (keyof Row)[] = [];
  // Placeholders are numbered, since an object is slow to fill with hundreds of names.
  const placeholdersOf = (_: unknown, n: number): Record<keyof Row, Placeholder> =>
    Object.fromEntries(
      fields.map((name, place) => [name, sql.placeholder(String(n * fields.length + place))]),
    ) as Record<keyof Row, Placeholder>;
  const insert = preparedByShape((tx: Tx, length: number) =>
    build(tx, Array.from({ length }, placeholdersOf)),
  );
  return async (tx, rows) => {
    if (!rows[0]) return;
    if (fields.length === 0) fields = Object.keys(rows[0]) as (keyof Row)[];
    const values: Record<number, unknown> = {};
    let place = 0;
    for (const row of rows) for (const name of fields) values[place++] = row[name];
    await insert(tx, rows.length).execute(values);
  };
}

/** A bulk insert is compiled for each number of rows, so any number of them goes in these few sizes. */
const BULK_SIZES = [64, 16, 4, 1];

export async function insertAll<Row>(
  tx: Tx,
  insert: (tx: Tx, rows: Row[]) => Promise<void>,
  rows: Row[],
): Promise<void> {
  const steps: Promise<void>[] = [];
  let done = 0;
  for (const size of BULK_SIZES)
    for (; done + size <= rows.length; done += size)
      steps.push(insert(tx, rows.slice(done, done + size)));
  await allInTransaction(steps);
}
