/** The table that has a row for each migration that has been applied, or is being applied. */
import type pg from "pg";
import { UsageError } from "@/lib/platform/usage-error";
import { whyTooNew } from "../../migration-files";

export const VERSIONS = "gatehouse_versions";

/** All but `version` are missing from the table of an earlier release. */
interface Row {
  version: number;
  needs?: number | null;
  /** Null once the migration is complete. */
  steps_done?: number | null;
  last_key?: string[] | null;
}

/** Where a migration that is under way has got to. */
export interface Progress {
  version: number;
  stepsDone: number;
  /** The last key of a backfill's last batch. */
  lastKey: string[] | null;
}

/** It looks first. Even a change that does nothing would wait for a running pg_dump, with every starting server behind it. */
export async function makeVersions(client: pg.Client): Promise<void> {
  const { rowCount } = await client.query(
    "select from information_schema.columns where table_schema = current_schema() and table_name = $1 and column_name = 'last_key'",
    [VERSIONS],
  );
  if (rowCount !== 0) return;
  await client.query(`create table if not exists ${VERSIONS} (version integer primary key);
    alter table ${VERSIONS} add if not exists needs integer, add if not exists steps_done integer,
      add if not exists last_key text[]`);
}

async function rowsOf(client: pg.Client): Promise<Row[]> {
  const made = await client.query(
    "select from pg_tables where schemaname = current_schema() and tablename = $1",
    [VERSIONS],
  );
  if (made.rowCount === 0) return [];
  return (await client.query<Row>(`select * from ${VERSIONS} order by version`)).rows;
}

/** How many migrations are complete. It refuses a database that a release with the schema `known` can't use. */
export async function checkVersion(client: pg.Client, known: number): Promise<number> {
  const rows = await rowsOf(client);
  const why = rows.length > known && whyTooNew(known, rows.length, rows.at(-1)?.needs ?? null);
  if (why) throw new UsageError(`It ${why} Upgrade, or name another database.`);
  return rows.filter((row) => typeof row.steps_done !== "number").length;
}

/** What it needs is stored before its first step, so that no older release starts halfway through it. */
export async function beginVersion(
  client: pg.Client,
  version: number,
  needs: number,
): Promise<Progress> {
  await client.query(
    `insert into ${VERSIONS} (version, needs, steps_done) values ($1, $2, 0) on conflict do nothing`,
    [version, needs],
  );
  const row = (await rowsOf(client)).at(version - 1);
  return { version, stepsDone: row?.steps_done ?? 0, lastKey: row?.last_key ?? null };
}

/** In a step's transaction. It fails if a second migrator has done the step, as after a lost lock. */
export async function advance(client: pg.Client, from: Progress, to: Progress): Promise<void> {
  const { rowCount } = await client.query(
    `update ${VERSIONS} set steps_done = $4, last_key = $5
      where version = $1 and steps_done = $2 and last_key is not distinct from $3`,
    [from.version, from.stepsDone, from.lastKey, to.stepsDone, to.lastKey],
  );
  if (rowCount === 0) throw new Error("another process has taken over the migration");
}

export async function completeVersion(client: pg.Client, version: number): Promise<void> {
  await client.query(`update ${VERSIONS} set steps_done = null where version = $1`, [version]);
}
