/** Makes a PostgreSQL table from one in db/schema, so that there is one definition of each. */
import { Column, is, type SQL } from "drizzle-orm";
import * as pg from "drizzle-orm/pg-core";
import { getTableConfig, type SQLiteColumn, type SQLiteTable } from "drizzle-orm/sqlite-core";

/** Sorted and lowered byte by byte, as in SQLite, whatever the database's own collation is. */
const text = pg.customType<{ data: string }>({ dataType: () => 'text COLLATE "C"' });
const bytea = pg.customType<{ data: Buffer }>({ dataType: () => "bytea" });

interface Builder extends pg.PgColumnBuilderBase {
  primaryKey(): unknown;
  notNull(): unknown;
  unique(): unknown;
  default(value: unknown): unknown;
}

const TYPES: Record<string, (name: string) => Builder> = {
  SQLiteText: text,
  SQLiteTextJson: text,
  SQLiteInteger: (name) => pg.bigint(name, { mode: "number" }),
  SQLiteReal: pg.doublePrecision,
  SQLiteBoolean: pg.boolean,
  SQLiteBlobBuffer: bytea,
};

function translateColumn(column: Column): Builder {
  const made = TYPES[column.columnType]?.(column.name);
  if (!made) throw new Error(`${column.name} has a type that db/postgres doesn't know.`);
  if (column.primary) made.primaryKey();
  if (column.notNull) made.notNull();
  if (column.isUnique) made.unique();
  if (column.default !== undefined)
    made.default(column.dataType === "json" ? JSON.stringify(column.default) : column.default);
  return made;
}

/** The table's own columns, for those of its SQLite twin. */
function pick<Own>(own: Record<string, Own>, wanted: (SQLiteColumn | SQL)[]): [Own, ...Own[]] {
  const [first, ...rest] = wanted.flatMap((each) => (is(each, Column) && own[each.name]) || []);
  if (!first || rest.length + 1 < wanted.length) throw new Error("A key must be of plain columns.");
  return [first, ...rest];
}

const columnsOf = (table: pg.PgTable): Record<string, pg.PgColumn> =>
  Object.fromEntries(pg.getTableConfig(table).columns.map((column) => [column.name, column]));

export function translate(table: SQLiteTable): pg.PgTable {
  const { name, columns, primaryKeys, foreignKeys, indexes, checks } = getTableConfig(table);
  return pg.pgTable(
    name,
    Object.fromEntries(columns.map((column) => [column.name, translateColumn(column)])),
    (own) => [
      ...primaryKeys.map((key) => pg.primaryKey({ columns: pick(own, key.columns) })),
      ...foreignKeys
        .map((key) => key.reference())
        .map((key) =>
          pg.foreignKey({
            columns: pick(own, key.columns),
            foreignColumns: pick(columnsOf(translate(key.foreignTable)), key.foreignColumns),
          }),
        ),
      ...indexes.map(({ config }) => {
        const index = (config.unique ? pg.uniqueIndex : pg.index)(config.name).on(
          ...pick(own, config.columns),
        );
        return config.where ? index.where(config.where) : index;
      }),
      ...checks.map((check) => pg.check(check.name, check.value)),
    ],
  );
}
