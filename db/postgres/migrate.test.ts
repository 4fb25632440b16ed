/** Each migration is held at its worst moment, and a login must then go through. All of it is through PgBouncer. */
import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { apiOf } from "@/lib/testing/api";
import { install } from "@/lib/testing/harness";
import { withNext } from "@/lib/testing/next-release";
import { newDatabase, onPostgres, query } from "@/lib/testing/postgres";
import { startPooler } from "@/scripts/pgbouncer.mjs";
import { readMigrations } from "../migration-files";
import { migrate } from "./migrate";

async function running() {
  const database = await newDatabase();
  onTestFinished(() => database.drop());
  const pooler = await startPooler(database.url);
  onTestFinished(() => pooler.remove());
  const api = await apiOf(await install({ schema: database }));
  const ask = (text) => query(text, database.url).flat();
  const news = [];
  let logins = 0;
  return {
    ask,
    news,
    upgrade: (...added) =>
      migrate(pooler.url, withNext("postgres", ...added), (line) => news.push(line)),
    restart: () => migrate(pooler.url),
    async logIn() {
      const { id } = await api.attempt("login", `${logins++}@example.com`);
      expect(ask(`select count(*) from attempts where id = '${id}'`)).toEqual([1]);
    },
    /** Another program's transaction, which stays open until what this returns is called. */
    async hold(statement) {
      const client = new pg.Client(database.url).on("error", () => undefined);
      await client.connect();
      await client.query(`begin; ${statement}`);
      return () => client.end();
    },
    untilWaiting: () =>
      expect.poll(() => news.join()).toContain("is waiting for another transaction"),
  };
}

describe.runIf(onPostgres)("a migration beside running servers", () => {
  test("waits for its table with no login queued behind it, and the old release restarts meanwhile", async () => {
    const t = await running();
    // As pg_dump does, it reads the table of versions too.
    const release = await t.hold("select from attempts, gatehouse_versions");
    const upgraded = t.upgrade(["alter table attempts add column channel text"]);
    await t.untilWaiting();
    for (let n = 0; n < 5; n++) await t.logIn();
    await t.restart();
    expect(() => t.ask("select channel from attempts")).toThrow("does not exist");
    await release();
    await upgraded;
    await t.logIn();
    expect(t.ask("select count(*) from attempts where channel is null")).toEqual([6]);
  });

  test("builds an index while logins are stored, and builds it again if that is cut short", async () => {
    const t = await running();
    const adds = [
      "alter table cases add column channel text",
      'CREATE INDEX "by_ip" ON "attempts" ("ip");',
    ];
    const isValid = () =>
      t.ask("select indisvalid from pg_index where indexrelid = to_regclass('by_ip')");
    const release = await t.hold("lock attempts in row exclusive mode");
    const cutShort = t.upgrade(adds).catch((error) => error.message);
    await expect.poll(isValid).toEqual([false]);
    await t.logIn();
    t.ask(
      "select pg_cancel_backend(pid) from pg_stat_progress_create_index where datname = current_database()",
    );
    expect(await cutShort).toContain("canceling statement");
    await t.restart();
    await release();
    expect(isValid()).toEqual([false]);
    await t.upgrade(adds);
    expect(isValid()).toEqual([true]);
  });

  test("fills each row once, in batches, though the first of three migrators loses its turn", async () => {
    const t = await running();
    t.ask(
      `insert into tallies (day, measure, n) select n % 7, 'it''s ' || n, 0 from generate_series(1, 3500) n`,
    );
    const fills = ["update tallies set n = n + 1 where measure like 'it%' and {batch of tallies}"];
    const filled = () =>
      t.ask("select count(*) from tallies where measure like 'it%' and n > 0")[0];
    const release = await t.hold("select from tallies where day = 4 for update");
    const ends = [1, 2, 3].map(() =>
      t.upgrade(fills).then(
        () => "done",
        (error) => error.message,
      ),
    );
    await t.untilWaiting();
    const count = (word) => t.news.filter((line) => line.startsWith(word)).length;
    await expect.poll(() => [count("Applying"), count("Waiting"), filled()]).toEqual([1, 2, 2000]);
    await t.logIn();

    // The first goes on without its turn, so two are at the same batch.
    t.ask(`select pg_terminate_backend(pid) from pg_stat_activity
            where datname = current_database() and state = 'idle in transaction' and pid in
              (select pid from pg_locks where locktype = 'advisory' and classid = ${0x67617465 + 3})`);
    await expect.poll(() => count("Applying")).toBe(2);
    await release();
    // If the second loses, the third takes the turn, and may meet the first as well.
    expect([...new Set(await Promise.all(ends))].sort()).toEqual([
      expect.stringContaining("taken over"),
      "done",
    ]);
    expect(t.ask("select distinct n from tallies where measure like 'it%'")).toEqual([1]);
  });

  test("checks old rows against a constraint while logins are stored", async () => {
    const t = await running();
    await t.logIn();
    // Only the first row's check waits, for a lock that the test holds.
    t.ask(`create function waits(email text) returns boolean language sql as
            $$ select case email when '0@example.com' then pg_advisory_xact_lock(1)::text = '' else true end $$`);
    const release = await t.hold("select pg_advisory_xact_lock(1)");
    const upgraded = t.upgrade([
      'ALTER TABLE "attempts" ADD CONSTRAINT "slow" CHECK (waits(email));',
      'ALTER TABLE "attempts" ALTER COLUMN "email" SET NOT NULL;',
    ]);
    const constraints = () =>
      t.ask(
        "select convalidated from pg_constraint where conrelid = 'attempts'::regclass and conname in ('slow', 'becoming_required')",
      );
    await expect.poll(constraints).toEqual([false]);
    await t.logIn();
    await release();
    await upgraded;
    expect(constraints()).toEqual([true]);
    expect(() => t.ask("update attempts set email = null")).toThrow("not-null");
  });

  test("shuts the old release out from its first step, if it is marked", async () => {
    const t = await running();
    const known = readMigrations("postgres").length;
    await t.upgrade([]);
    await t.restart();
    const removes = ["-- needs: next_1\nalter table attempts drop column referrer", "select 1 / 0"];
    await expect(t.upgrade([], removes)).rejects.toThrow("division by zero");
    await expect(t.restart()).rejects.toThrow(
      `needs a release with schema ${known + 1} or later. This release has schema ${known}.`,
    );
    await t.upgrade([]);
  });
});
