import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { mailboxOf } from "@/lib/risk/mail/mailbox";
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
    // Each store has the index of emails in its own way.
    const isTable = "t.type = 'table' and t.name not like 'email_index%'";
    same(
      `select t.name || '.' || c.name || ' ' || lower(c.type) || iif(c."notnull", ' required', '')
       from sqlite_schema t, pragma_table_info(t.name) c where ${isTable}`,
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
       from sqlite_schema t, pragma_index_list(t.name) i where ${isTable}
     union all select 'policies (version) unique'`,
      `select relname || ' (' || (select string_agg(attname, ',' order by n) from unnest(indkey) with ordinality k(key, n)
                                 join pg_attribute on attrelid = t.oid and attnum = key) || ')' ||
            case when indisunique then ' unique' else '' end || case when indpred is null then '' else ' partial' end
       from pg_class t join pg_index on indrelid = t.oid where ${ours} and indexprs is null`,
    );
    same(
      `select t.name || '.' || f."from" || ' ' || f."table"
       from sqlite_schema t, pragma_foreign_key_list(t.name) f where ${isTable}`,
      `select t.relname || '.' || attname || ' ' || target.relname
       from pg_class t join pg_constraint on conrelid = t.oid join pg_class target on target.oid = confrelid
       join pg_attribute on attrelid = t.oid and attnum = conkey[1] where ${ours}`,
    );
  },
);

test("the stored keys of tagged mailboxes become the ones that are made today", async () => {
  const emails = ["me+a@own.example", "me+b+c@own.example", "+1@own.example", "ada+1@example.com"];
  const [postgres, sqlite] = [onPostgres && newSchema(), new Sqlite(":memory:")];
  if (postgres) await (await openPostgres(postgres.url)).close();
  else migrate(sqlite);
  const run = (text) => (postgres ? query(text, postgres.url) : sqlite.exec(text));
  const keysIn = (table) => {
    const select = `select key from ${table}`;
    return (
      postgres ? query(select, postgres.url).flat() : sqlite.prepare(select).pluck().all()
    ).sort();
  };
  run("insert into accounts (id, kind, created_at) values ('acc_1', 'api', 0)");
  for (const email of emails) {
    run(
      `insert into links (kind, key, account_id, created_at) values ('mailbox', '${email}', 'acc_1', 0)`,
    );
    run(`insert into list_entries (id, list, kind, value, key, author, created_at)
         values ('${email}', 'block', 'email', '${email}', 'mailbox:${email}', 'Test', 0)`);
  }
  const folder = postgres ? "db/postgres/migrations" : "db/migrations";
  const file = readdirSync(folder).find((each) => each.endsWith("_plus_addresses.sql"));
  for (const step of readFileSync(path.join(folder, file), "utf8").split(
    "--> statement-breakpoint",
  ))
    run(step);
  expect(keysIn("links")).toEqual([...new Set(emails.map(mailboxOf))].sort());
  expect(keysIn("list_entries")).toEqual(
    emails.map((email) => `mailbox:${mailboxOf(email)}`).sort(),
  );
});

test("an email is unique among accounts without an external_id, and an attempt needs none", async () => {
  const [postgres, sqlite] = [onPostgres && newSchema(), new Sqlite(":memory:")];
  if (postgres) await (await openPostgres(postgres.url)).close();
  else migrate(sqlite);
  const run = (text) => (postgres ? query(text, postgres.url) : sqlite.exec(text));
  const add = (id, kind, externalId) =>
    run(`insert into accounts (id, kind, email_key, external_id, created_at)
         values ('${id}', '${kind}', 'ada@example.com', ${externalId}, 0)`);
  add("acc_1", "api", null);
  add("acc_2", "api", "'2'");
  add("acc_3", "api", "'3'");
  add("acc_4", "form", null);
  expect(() => add("acc_5", "api", null)).toThrow(/unique/i);
  expect(() => add("acc_6", "form", null)).toThrow(/unique/i);
  run(`insert into attempts (id, account_id, type, radar_session_state, unscored_reason, explanation, created_at)
       values ('att_1', 'acc_2', 'login', 'missing', 'no_email_or_customer', '', 0)`);
});
