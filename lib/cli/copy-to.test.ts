import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import Sqlite from "better-sqlite3";
import { getTableName } from "drizzle-orm";
import { describe, expect, onTestFinished, test } from "vitest";
import { openPostgres } from "@/db/postgres/open";
import * as tables from "@/db/schema";
import { logIn } from "@/lib/gate/log-in";
import { workUntilIdle } from "@/lib/jobs/worker";
import { parseConfig } from "@/lib/platform/config";
import { restore } from "@/lib/server/backups";
import { databaseFile, openFolder } from "@/lib/server/data-folder";
import { openData } from "@/lib/server/store";
import { apiOf } from "@/lib/testing/api";
import { launch } from "@/lib/testing/command";
import { install, PASSWORD, visitor } from "@/lib/testing/harness";
import { startOutside } from "@/lib/testing/outside";
import {
  AUTH_SECRET,
  newDatabase,
  newSchema,
  onPostgres,
  query,
  schemaAt,
} from "@/lib/testing/postgres";
import { startPooler } from "@/scripts/pgbouncer.mjs";
import { HANDLERS } from "@/lib/worker/worker";

const copy = (settings, url) => launch(["copy-to", url], settings).done;

const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(path.join(folder, name), "base64")]),
  );

const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

/** A data folder that holds a released demo. */
async function released(name) {
  const outside = await startOutside({ schema: null });
  onTestFinished(() => outside.close());
  const [backup, settings] = [
    path.join(outside.folder, "backup.db"),
    { DATA_DIR: outside.settings.DATA_DIR },
  ];
  writeFileSync(backup, gunzipSync(readFileSync(path.join("db/releases", name))));
  await restore(parseConfig(settings), backup);
  return settings;
}

const RELEASES = readdirSync("db/releases").filter((name) => name.endsWith(".db.gz"));

test("with DATABASE_URL, backup and restore name PostgreSQL's tools; copy-to wants a URL and data", async () => {
  const DATA_DIR = path.join((await install()).folder, "unused");
  const settings = { DATA_DIR, AUTH_SECRET, DATABASE_URL: "postgres://127.0.0.1:1/none" };
  const calls = [
    [["backup", "x"], "pg_dump"],
    [["restore", "x"], "pg_restore"],
    [["copy-to", "mysql://127.0.0.1/none"], "must look like postgres://"],
    [["copy-to", settings.DATABASE_URL], "nothing to copy"],
  ];
  expect(await Promise.all(calls.map(([args]) => launch(args, settings).done))).toMatchObject(
    calls.map(([, says]) => ({ code: 2, stderr: expect.stringContaining(says) })),
  );
  expect(existsSync(DATA_DIR)).toBe(false);
});

describe.runIf(onPostgres)("copy-to", () => {
  test.each(RELEASES)("%s arrives row for row, and its folder is untouched", async (name) => {
    const [settings, target] = [await released(name), newSchema()];
    const before = contentsOf(settings.DATA_DIR);
    const { code, stdout, stderr } = await copy(settings, target.url);
    expect([code, stdout, stderr]).toEqual([
      0,
      expect.stringContaining(
        `AUTH_SECRET to the text in ${path.join(settings.DATA_DIR, "secret")}`,
      ),
      expect.stringMatching(/Copied ([\d,]+) of \1 rows[^]*Verified \1 of \1 rows\n$/),
    ]);
    expect(contentsOf(settings.DATA_DIR)).toEqual(before);

    const source = await openFolder(settings.DATA_DIR);
    onTestFinished(() => source.close());
    for (const table of Object.values(tables))
      expect(sorted(target.rows(table)), getTableName(table)).toEqual(
        sorted(await source.read.select().from(table)),
      );
    expect(target.rows(tables.attempts).length).toBeGreaterThan(200);
  });

  test("passwords, keys, pending jobs and awkward values work afterwards, through a pooler", async () => {
    const [t, database] = [await install({ schema: null, AUTH_SECRET }), await newDatabase()];
    onTestFinished(() => database.drop());
    query("drop schema public cascade; create schema public", database.url);
    const pooler = await startPooler(database.url);
    onTestFinished(() => pooler.remove());
    const target = schemaAt(pooler.url);
    const api = await apiOf(t);
    await t.signUp("ada@example.com");
    await api.attempt("login", "bob@example.com", { user_agent: "a\0b\uFFFF" });
    const file = new Sqlite(databaseFile(t.settings.DATA_DIR));
    file.exec("update jobs set due_at = due_at - 0.5").close();
    const { code, stderr } = await copy({ ...t.settings, AUTH_SECRET }, target.url);
    expect([code, stderr]).toEqual([0, expect.stringContaining("seems to be running")]);
    expect(target.rows(tables.attempts)).toEqual(t.rows("attempts"));

    const config = { ...t.services.config, databaseUrl: target.url };
    await expect(openData({ ...config, authSecret: "x".repeat(32) })).rejects.toThrow(
      "AUTH_SECRET differs",
    );
    const services = { ...t.services, config, db: await openData(config) };
    onTestFinished(() => services.db.close());
    await workUntilIdle(services, HANDLERS);
    expect(t.reports()).toEqual(["registration_success"]);
    const login = {
      email: "ada@example.com",
      password: PASSWORD,
      radarSession: t.company.radarSession("ada"),
    };
    expect((await logIn(services, login, visitor())).value.next).toBe("account");
    const moved = await apiOf({ ...t, services }, "all", api.key);
    expect((await moved.call("GET /attempts")).body.data).toHaveLength(3);
  });

  test("a secret that was set only for the move doesn't shut out the generated one", async () => {
    const [settings, target] = [await released(RELEASES.at(-1)), newSchema()];
    const { stdout } = await copy(
      { ...settings, AUTH_SECRET, DATABASE_URL: target.url },
      target.url,
    );
    const generated = readFileSync(/AUTH_SECRET to the text in (.*?),/.exec(stdout)[1], "utf8");
    await (
      await openData(parseConfig({ AUTH_SECRET: generated, DATABASE_URL: target.url }))
    ).close();
  });

  test("a target with data is refused and left alone, whoever's it is", async () => {
    const settings = await released(RELEASES.at(-1));
    const [ours, theirs] = [(await install()).schema, newSchema()];
    query(`create table ${theirs.name}.orders as select 1`);
    expect(await Promise.all([ours, theirs].map(({ url }) => copy(settings, url)))).toMatchObject(
      ["meta", "orders"].map((table) => ({
        code: 2,
        stderr: expect.stringContaining(`holds data already, in the table ${table}`),
      })),
    );
    expect([
      ours.rows(tables.attempts),
      query(`select tablename from pg_tables where schemaname = '${theirs.name}'`),
    ]).toEqual([[], [["orders"]]]);
  });

  test("after a kill -9 midway, or a row that came out changed, nothing is kept and it runs again", async () => {
    const [settings, target] = [await released(RELEASES[0]), newSchema()];
    const before = readdirSync(settings.DATA_DIR);
    await (await openPostgres(target.url)).close();
    const trigger = (body) =>
      query(`create or replace function ${target.name}.meddle() returns trigger language plpgsql as
               $$ begin ${body}; return new; end $$;
             create or replace trigger meddle before insert on ${target.name}.scans
               for each row execute function ${target.name}.meddle()`);

    trigger("perform pg_sleep(0.05)");
    const killed = launch(["copy-to", `${target.url}&application_name=killed`], settings);
    await expect
      .poll(() =>
        query(
          "select 1 from pg_stat_activity where application_name = 'killed' and wait_event = 'PgSleep'",
        ),
      )
      .toHaveLength(1);
    await killed.stop("SIGKILL");

    trigger("new.amount = 1");
    expect(await copy(settings, target.url)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("The table scans differs"),
    });
    expect(target.rows(tables.accounts)).toEqual([]);

    trigger("null");
    expect((await copy(settings, target.url)).code).toBe(0);
    expect(readdirSync(settings.DATA_DIR).filter((name) => !/-(wal|shm)$/.test(name))).toEqual(
      before,
    );
  });
});
