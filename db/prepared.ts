import { getTableColumns, sql, type Placeholder, type Table } from "drizzle-orm";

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
