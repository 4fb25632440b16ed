import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { problemsOf } from "@/lib/testing/migration-rules";
import { withNext } from "@/lib/testing/next-release";
import { FIRST_SHARED, migrationFiles } from "./migration-files";
import { getMeta, setMeta } from "./queries/system/meta";
import { inspectDatabase } from "./sqlite/backup";
import { knownVersion, migrate } from "./sqlite/migrate";
import { openSqlite } from "./sqlite/open";
import { withSnapshot } from "./sqlite/snapshot";

const STORES = ["sqlite", "postgres"];

function problemsIn(store, wanted) {
  const files = migrationFiles(store);
  return files.flatMap((file, n) =>
    wanted(file, n) ? problemsOf(store, file, files.slice(0, n)) : [],
  );
}

test.each(STORES)("each new migration for %s leaves the release before it working", (store) => {
  expect(problemsIn(store, (_, n) => n >= FIRST_SHARED[store])).toEqual([]);
});

test.each(STORES)("the check tells the old migrations for %s apart", (store) => {
  const found = (name) => problemsIn(store, (file) => file.name.endsWith(name)).join("\n");
  for (const name of ["first_tables", "code_mails", "unproved_addresses", "alerts"])
    expect(found(name)).toBe("");
  expect(found("users_without_email")).toMatch(/drop index one_account_per_email” removes/);
  expect(found("replaced_customers")).toMatch(/keeps rows of accounts from being deleted/);
  expect(found("plus_addresses")).toMatch(/update list_entries .* rewrites/);
  expect(found("overview")).toMatch(/delete from tallies .* removes/);
});

const check = (store, ...sql) => problemsOf(store, { name: "next", sql }).join("\n");

test.each([
  'ALTER TABLE "attempts" DROP COLUMN "referrer";',
  'ALTER TABLE "attempts" RENAME COLUMN "ip" TO "address";',
  'ALTER TABLE "usage" RENAME TO "calls";',
  'DROP TABLE "replaced_ids" CASCADE;',
  'ALTER TABLE "attempts" ALTER COLUMN "email" SET NOT NULL;',
  'ALTER TABLE "invoices" ALTER COLUMN "amount_paid" DROP DEFAULT;',
  'ALTER TABLE "attempts" ADD COLUMN "channel" text NOT NULL;',
  'ALTER TABLE "attempts" ADD COLUMN "channel" text, DROP COLUMN "ip";',
  'ALTER TABLE "attempts" ADD CONSTRAINT "scored" CHECK (score > 0);',
  'CREATE UNIQUE INDEX "one_per_ip" ON "attempts" USING btree ("ip");',
  `UPDATE "attempts" SET "type" = 'signup' WHERE {batch of attempts};`,
  'CREATE OR REPLACE FUNCTION "email_pieces"() RETURNS text RETURN null;',
])("%s needs the mark", (statement) => {
  for (const store of STORES) {
    expect(check(store, statement)).toMatch(/no `-- needs:` line/);
    expect(check(store, `-- needs: earlier\n${statement}`)).toBe("");
  }
});

test.each([
  ['ALTER TABLE "attempts" ALTER COLUMN "score" SET DATA TYPE bigint;', "locks its table"],
  ['ALTER TABLE "attempts" ADD CONSTRAINT "one" UNIQUE("ip");', "locks its table"],
  ['ALTER TABLE "attempts" ADD COLUMN "salt" text DEFAULT gen_random_uuid();', "locks its table"],
  ['UPDATE "attempts" SET "ip" = null;', "{batch of TABLE}"],
  ['DROP TABLE "a"; DROP TABLE "b";', "statement-breakpoint"],
])("%s would hold up logins, unless every server is stopped", (statement, why) => {
  expect(check("postgres", `-- needs: earlier\n${statement}`)).toContain(why);
  expect(check("postgres", `-- needs: next\n${statement}`)).toBe("");
});

test("a new column may be filled, made unique and refer to another table", () => {
  expect(
    check(
      "postgres",
      'ALTER TABLE "cases" ADD COLUMN "type" text COLLATE "C";',
      `-- Not a drop; a comment.\nUPDATE "cases" SET "type" = coalesce(id, 'a, b; c') WHERE {batch of cases};`,
      'CREATE UNIQUE INDEX "one_type" ON "cases" USING btree ("kind","type");',
      'ALTER TABLE "cases" ADD CONSTRAINT "fk" FOREIGN KEY ("type") REFERENCES "public"."accounts"("id") ON DELETE set null ON UPDATE no action;',
    ),
  ).toBe("");
});

test("a trigger may keep a new table, and no other", () => {
  const keeping = (table) =>
    check(
      "sqlite",
      "CREATE VIRTUAL TABLE `words` USING fts5(`id`);",
      `CREATE TRIGGER \`tidy\` AFTER DELETE ON \`cases\` BEGIN DELETE FROM ${table} WHERE id = old.id; END;`,
    );
  expect(keeping("words")).toBe("");
  expect(keeping("attempts")).toMatch(/no `-- needs:` line/);
});

test("a mark must name a migration so far", () => {
  expect(() => withNext("sqlite", ["-- needs: next_2"], [])).toThrow("next_1 needs “next_2”");
});

test("a SQLite file of a newer release is served and restored until a mark says otherwise, and never copied", async () => {
  const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-"));
  const file = path.join(folder, "test.db");
  const [running, newer] = [await openSqlite(file), new Sqlite(file)];
  onTestFinished(async () => {
    await running.close();
    newer.close();
    rmSync(folder, { recursive: true });
  });
  await running.write((tx) => setMeta(tx, "mode", "demo"));

  const adds = ["alter table meta add note text not null default 'none'"];
  migrate(newer, withNext("sqlite", adds));
  await running.write((tx) => setMeta(tx, "mode", "live"));
  const restarted = await openSqlite(file, () => expect.unreachable("There is nothing to back up"));
  expect(await getMeta(restarted.read, "mode")).toBe("live");
  await restarted.close();
  expect(inspectDatabase(file)).toBe("live");
  await expect(withSnapshot(file, async () => null)).rejects.toThrow("Copy it with that release");

  // A later migration that only adds doesn't take the mark back.
  const removes = ["-- needs: next_1\nalter table attempts drop referrer"];
  migrate(newer, withNext("sqlite", adds, removes, ["create table later (a)"]));
  const refusal = `needs a release with schema ${knownVersion() + 1} or later. This release has schema ${knownVersion()}.`;
  await expect(openSqlite(file)).rejects.toThrow(refusal);
  expect(() => inspectDatabase(file)).toThrow(refusal);
  expect(() => migrate(newer, withNext("sqlite", adds))).not.toThrow();
});
