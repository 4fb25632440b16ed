import path from "node:path";
import { readMigrationFiles } from "drizzle-orm/migrator";
import type pg from "pg";
import { packageRoot } from "@/lib/platform/package-root";
import { UsageError } from "@/lib/platform/usage-error";
import { WHOLE_STORE } from "../locks";
import { only } from "../rows";
import { begin } from "./locking";
import { keepTablesPrivate } from "./private-tables";
import { NO_TIMEOUTS } from "./tuning";

/** It has a row for each migration that has been applied. */
export const VERSIONS = "gatehouse_versions";

async function versionOf(client: pg.Client): Promise<number> {
  const made = await client.query(
    "select from pg_tables where schemaname = current_schema() and tablename = $1",
    [VERSIONS],
  );
  if (made.rowCount === 0) return 0;
  return only((await client.query<{ n: number }>(`select count(*) as n from ${VERSIONS}`)).rows).n;
}

/** Applies the migrations that the database lacks, all or none. Of servers that start together, one does. */
export async function migrate(client: pg.Client): Promise<void> {
  const migrations = readMigrationFiles({
    migrationsFolder: path.join(packageRoot, "db", "postgres", "migrations"),
  });
  if ((await versionOf(client)) === migrations.length) return;
  await client.query(`${NO_TIMEOUTS}; ${begin(WHOLE_STORE)}`);
  const applied = await versionOf(client);
  if (applied > migrations.length)
    throw new UsageError("It was written by a newer Gatehouse. Upgrade, or name another database.");
  if (applied === 0) await client.query(`create table ${VERSIONS} (version integer primary key)`);
  for (const [index, { sql }] of migrations.slice(applied).entries()) {
    // drizzle-kit names the schema, but the tables belong in the first of the user's search_path.
    await client.query(sql.join("\n").replaceAll('"public".', ""));
    await client.query(`insert into ${VERSIONS} values ($1)`, [applied + index + 1]);
  }
  await keepTablesPrivate(client, [VERSIONS]);
  await client.query("commit");
}
