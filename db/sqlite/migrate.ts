import type Sqlite from "better-sqlite3";
import { UsageError } from "@/lib/platform/usage-error";
import { FIRST_SHARED, readMigrations, whyTooNew } from "../migration-files";

/** The row of `meta` with the oldest schema whose release can use the file. */
const NEEDS = "sqlite_needs_schema";

export const knownVersion = (): number => readMigrations("sqlite").length;

export const versionOf = (connection: Sqlite.Database): number =>
  Number(connection.pragma("user_version", { simple: true }));

/** Ends a sentence about the file, if a release with this schema can't use it. */
export function whyUnusable(connection: Sqlite.Database, known = knownVersion()): string | null {
  const version = versionOf(connection);
  if (version <= known) return null;
  const hasMeta = connection
    .prepare("select 1 from pragma_table_info('meta') where name = 'key'")
    .get();
  const needs =
    hasMeta && connection.prepare("select value from meta where key = ?").pluck().get(NEEDS);
  return whyTooNew(known, version, needs ? Number(needs) : null);
}

/**
 * Applies the migrations that the database lacks; `user_version` counts those that it has.
 * Drizzle's migrator looks before it locks, so two commands starting together would both migrate.
 */
export function migrate(connection: Sqlite.Database, migrations = readMigrations("sqlite")): void {
  const apply = connection.transaction(() => {
    const why = whyUnusable(connection, migrations.length);
    if (why) throw new UsageError(`${connection.name} ${why} Upgrade, or set another DATA_DIR.`);
    const missing = migrations.slice(versionOf(connection));
    const last = missing.at(-1);
    if (!last) return;
    for (const statement of missing.flatMap(({ statements }) => statements))
      connection.exec(statement);
    connection.pragma(`user_version = ${migrations.length}`);
    if (migrations.length > FIRST_SHARED.sqlite)
      connection
        .prepare("replace into meta (key, value) values (?, ?)")
        .run(NEEDS, String(last.needs));
  });
  apply.immediate();
}
