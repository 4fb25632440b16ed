/** Turns a migration's statements, as drizzle-kit writes them, into steps that writes need not wait for. */

export type Step =
  /** One short transaction. `table` is the one that it alters. */
  | { kind: "brief"; sql: string; table?: string }
  /** Outside a transaction. It may take long, but locks no row. */
  | { kind: "build index"; sql: string; index: string }
  | { kind: "drop index"; index: string }
  /** Once for each range of the table's keys. */
  | { kind: "batches"; sql: string; table: string };

/** Stands in a statement's WHERE for the rows of one batch. */
export const BATCH = /\{batch of (\w+)\}/;

const NAME = String.raw`("[^"]+"|\w+)`;
const match = (pattern: string, sql: string): string[] =>
  new RegExp(`^${pattern.replaceAll(" ", "\\s+").replaceAll("NAME", NAME)}`, "i")
    .exec(sql)
    ?.slice(1) ?? [];

/** drizzle-kit names the schema, but the tables belong in the first of the user's search_path. */
const inOwnSchema = (statement: string): string => statement.replaceAll('"public".', "");

/** For a database that no server is using. */
export const allAtOnce = (statement: string): string =>
  inOwnSchema(statement).replace(BATCH, "true");

function stepsToAlter(table: string, sql: string): Step[] {
  const brief = (...changes: string[]): Step[] =>
    changes.map((change) => ({ kind: "brief", table, sql: `alter table ${table} ${change}` }));
  // Added as not valid, a constraint binds new rows at once. The old ones are then read under a weak lock.
  const [constraint] = match("alter table \\S+ add constraint NAME (?:foreign key|check)", sql);
  if (constraint)
    return [
      { kind: "brief", table, sql: `${sql} not valid` },
      ...brief(`validate constraint ${constraint}`),
    ];
  // PostgreSQL reads no row to set NOT NULL if a valid check has shown it already.
  const [column] = match("alter table \\S+ alter column NAME set not null$", sql);
  if (column)
    return brief(
      `add constraint becoming_required check (${column} is not null) not valid`,
      "validate constraint becoming_required",
      `alter column ${column} set not null`,
      "drop constraint becoming_required",
    );
  return [{ kind: "brief", table, sql }];
}

/** A migration that is under way counts its steps, so a statement must always give the same ones. */
export function stepsOf(statement: string): Step[] {
  const sql = inOwnSchema(statement).replace(/;$/, "");
  const [built] = match("create (?:unique )?index NAME on", sql);
  if (built)
    return [{ kind: "build index", index: built, sql: sql.replace(/index/i, "$& concurrently") }];
  const [dropped] = match("drop index NAME$", sql);
  if (dropped) return [{ kind: "drop index", index: dropped }];
  const [altered] = match("alter table NAME", sql);
  if (altered) return stepsToAlter(altered, sql);
  const table = BATCH.exec(sql)?.[1];
  return [table ? { kind: "batches", table, sql } : { kind: "brief", sql }];
}
