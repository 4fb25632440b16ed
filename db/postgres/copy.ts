/** Copies SQLite into PostgreSQL in one transaction, so that an interrupted copy leaves no row behind. */
import { createHash } from "node:crypto";
import type Sqlite from "better-sqlite3";
import { is } from "drizzle-orm";
import { getTableConfig, SQLiteTable } from "drizzle-orm/sqlite-core";
import pg from "pg";
import { messageOf } from "@/lib/platform/errors";
import { UsageError } from "@/lib/platform/usage-error";
import { WHOLE_STORE } from "../locks";
import { only } from "../rows";
import * as schema from "../schema";
import { begin } from "./locking";
import { migrate } from "./migrate";
import { VERSIONS } from "./migrating/versions";
import { inSession } from "./session";
import { NO_TIMEOUTS } from "./tuning";
import { encode } from "./values";

const BATCH = 500;

type Row = unknown[];
type Table = Pick<ReturnType<typeof getTableConfig>, "name" | "columns">;

export interface CopyOptions {
  /** Is kept in the target, as the secret that its servers must have. */
  secretCheck: string | null;
  onProgress(step: "copy" | "verify", done: number, total: number): void;
}

/** Each comes after the tables that it refers to. */
function tablesInOrder(): Table[] {
  const ordered = new Set<SQLiteTable>();
  function add(table: SQLiteTable): void {
    for (const key of getTableConfig(table).foreignKeys) add(key.reference().foreignTable);
    ordered.add(table);
  }
  for (const table of Object.values(schema)) if (is(table, SQLiteTable)) add(table);
  return [...ordered].map(getTableConfig);
}

/** SQLite lets a fraction, such as half a millisecond, into a column of integers. */
const asStored = (value: unknown, { columnType }: { columnType: string }): unknown =>
  typeof value === "number" && columnType === "SQLiteInteger" ? Math.round(value) : value;

/** The same for the same rows, in whatever order they come. */
class Checksum {
  rows = 0;
  sum = 0n;

  add(row: Row): void {
    const plain = row.map((value) =>
      Buffer.isBuffer(value) ? value.toString("hex") : typeof value === "boolean" ? +value : value,
    );
    this.sum += BigInt(`0x${createHash("sha256").update(JSON.stringify(plain)).digest("hex")}`);
    this.rows += 1;
  }
}

const selectAll = ({ name, columns }: Table): string =>
  `select ${columns.map((column) => `"${column.name}"`).join()} from "${name}"`;

function* batchesOf(source: Sqlite.Database, table: Table): Generator<Row[]> {
  let batch: Row[] = [];
  for (const row of source.prepare<[], Row>(selectAll(table)).raw().iterate()) {
    batch.push(table.columns.map((column, index) => asStored(row[index], column)));
    if (batch.length < BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

async function insert(client: pg.Client, { name, columns }: Table, rows: Row[]): Promise<void> {
  let place = 0;
  const values = rows.map((row) => `(${row.map(() => `$${++place}`).join()})`);
  const names = columns.map((column) => `"${column.name}"`);
  await client
    .query(encode(`insert into "${name}" (${names.join()}) values ${values.join()}`, rows.flat()))
    .catch((cause: unknown) => {
      throw new Error(`The table ${name} could not be copied: ${messageOf(cause)}`, { cause });
    });
}

async function* readBack(client: pg.Client, table: Table): AsyncGenerator<Row[]> {
  await client.query(`declare copied no scroll cursor for ${selectAll(table)}`);
  for (;;) {
    const { rows } = await client.query({ text: `fetch ${BATCH} from copied`, rowMode: "array" });
    if (rows.length === 0) break;
    yield rows;
  }
  await client.query("close copied");
}

/** Another program's rows count too: the URL may name the wrong database. */
async function refuseData(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ name: string }>(
    "select tablename as name from pg_tables where schemaname = current_schema() and tablename <> $1 order by 1",
    [VERSIONS],
  );
  for (const { name } of rows) {
    if ((await client.query(`select from ${pg.escapeIdentifier(name)} limit 1`)).rowCount === 0)
      continue;
    throw new UsageError(
      `It holds data already, in the table ${name}, and was left as it is. Name an empty database.`,
    );
  }
}

/** Returns how many rows each table has, once all have been read back and found the same. */
export async function copyToPostgres(
  source: Sqlite.Database,
  url: string,
  options: CopyOptions,
): Promise<Map<string, number>> {
  const tables = tablesInOrder();
  const total = tables
    .map(({ name }) =>
      only(source.prepare<[], number>(`select count(*) from "${name}"`).pluck().all()),
    )
    .reduce((sum, rows) => sum + rows);

  await inSession(url, refuseData);
  await migrate(url);
  return inSession(url, async (client) => {
    await client.query(`${NO_TIMEOUTS}; ${begin(WHOLE_STORE)}`);
    // A server, or another copy, may have got there first.
    await refuseData(client);

    const sent = new Map(tables.map((table) => [table, new Checksum()]));
    let [copied, verified] = [0, 0];
    for (const [table, checksum] of sent) {
      for (const rows of batchesOf(source, table)) {
        await insert(client, table, rows);
        for (const row of rows) checksum.add(row);
        options.onProgress("copy", (copied += rows.length), total);
      }
    }
    for (const [table, expected] of sent) {
      const found = new Checksum();
      for await (const rows of readBack(client, table)) {
        for (const row of rows) found.add(row);
        options.onProgress("verify", (verified += rows.length), total);
      }
      if (found.sum !== expected.sum)
        throw new Error(
          `The table ${table.name} differs from its source (${found.rows} rows of ${expected.rows}), so nothing was kept.`,
        );
    }
    if (options.secretCheck)
      await client.query("insert into meta (key, value) values ('secret_check', $1)", [
        options.secretCheck,
      ]);
    // Without statistics the first queries would be planned as for empty tables.
    await client.query(`analyze ${tables.map(({ name }) => `"${name}"`).join()}; commit`);
    return new Map([...sent].map(([{ name }, { rows }]) => [name, rows]));
  });
}
