import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { newSchema, onPostgres, query } from "@/lib/testing/postgres";
import { openPostgres } from "./postgres/open";
import * as translated from "./postgres/schema";
import * as schema from "./schema";
import { migrate } from "./sqlite/migrate";

test("every table has its twin for PostgreSQL", () => {
  expect(Object.keys(translated).sort()).toEqual(Object.keys(schema).sort());
});

test.each([
  ["sqlite", "db/schema/index.ts", "db/migrations"],
  ["postgresql", "db/postgres/schema.ts", "db/postgres/migrations"],
])("the migrations for %s are up to date with the schema", (dialect, file, migrations) => {
  const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(migrations, folder, { recursive: true });
  const args = ["--dialect", dialect, "--schema", file, "--out", path.relative(".", folder)];
  expect(
    execFileSync(process.execPath, ["node_modules/drizzle-kit/bin.cjs", "generate", ...args], {
      encoding: "utf8",
    }),
  ).toContain("No schema changes");
  expect(readdirSync(folder)).toEqual(readdirSync(migrations));
});

test.runIf(onPostgres)(
  "migrated, both stores have the same columns, indexes and references",
  async () => {
    const { name, url } = newSchema();
    await (await openPostgres(url)).close();
    const sqlite = new Sqlite(":memory:");
    migrate(sqlite);
    const same = (inSqlite, inPostgres) => {
      const lines = sqlite.prepare(inSqlite).pluck().all().sort();
      expect(lines.length).toBeGreaterThan(10);
      expect(query(inPostgres).flat().sort()).toEqual(lines);
    };
    const ours = `t.relnamespace = '${name}'::regnamespace and t.relname <> 'gatehouse_versions'`;
    same(
      `select t.name || '.' || c.name || ' ' || lower(c.type) || iif(c."notnull", ' required', '')
       from sqlite_schema t, pragma_table_info(t.name) c where t.type = 'table'`,
      `select relname || '.' || attname || ' ' ||
            case typname when 'int8' then 'integer' when 'bool' then 'integer' when 'float8' then 'real'
                         when 'bytea' then 'blob' else typname::text end ||
            case when attnotnull then ' required' else '' end
       from pg_class t join pg_attribute on attrelid = t.oid join pg_type y on y.oid = atttypid
      where ${ours} and relkind = 'r' and attnum > 0`,
    );
    same(
      `select t.name || ' (' || (select group_concat(name) from pragma_index_info(i.name)) || ')' ||
            iif(i."unique", ' unique', '') || iif(i.partial, ' partial', '')
       from sqlite_schema t, pragma_index_list(t.name) i where t.type = 'table'
     union all select 'policies (version) unique'`,
      `select relname || ' (' || (select string_agg(attname, ',' order by n) from unnest(indkey) with ordinality k(key, n)
                                 join pg_attribute on attrelid = t.oid and attnum = key) || ')' ||
            case when indisunique then ' unique' else '' end || case when indpred is null then '' else ' partial' end
       from pg_class t join pg_index on indrelid = t.oid where ${ours}`,
    );
    same(
      `select t.name || '.' || f."from" || ' ' || f."table"
       from sqlite_schema t, pragma_foreign_key_list(t.name) f where t.type = 'table'`,
      `select t.relname || '.' || attname || ' ' || target.relname
       from pg_class t join pg_constraint on conrelid = t.oid join pg_class target on target.oid = confrelid
       join pg_attribute on attrelid = t.oid and attnum = conkey[1] where ${ours}`,
    );
  },
);
