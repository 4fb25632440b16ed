import { sql } from "drizzle-orm";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { inBatches } from "@/lib/platform/batches";
import { isStoreError } from "@/lib/platform/errors";
import { MINUTE } from "@/lib/platform/time";
import { newDatabase, onPostgres, query } from "@/lib/testing/postgres";
import { startPooler } from "@/scripts/pgbouncer.mjs";
import { startCluster } from "@/scripts/postgres.mjs";
import { lock, NO_LOCK, REPEATABLE, WHOLE_STORE } from "../locks";
import { getMeta, setMeta } from "../queries/system/meta";
import { meta } from "../schema";
import { openPostgres } from "./open";

async function open(url, onOutage) {
  const db = await openPostgres(url, onOutage);
  onTestFinished(() => db.close());
  return db;
}

/** A database with no tables, and a PgBouncer before it. */
async function pooled(settings) {
  const database = await newDatabase();
  onTestFinished(() => database.drop());
  query("drop schema public cascade; create schema public", database.url);
  const pooler = await startPooler(database.url, { settings });
  onTestFinished(() => pooler.remove());
  return { direct: database.url, url: pooler.url };
}

const ask = async (db, text) =>
  (await db.select({ value: sql.raw(text) }).from(sql`(select) as one`))[0].value;

const SETTINGS = `(select string_agg(setting, ' ' order by name) from pg_settings where name in
  ('enable_seqscan', 'idle_in_transaction_session_timeout', 'jit', 'lock_timeout', 'statement_timeout'))`;
const PREPARED = "(select count(*) from pg_prepared_statements)";

describe.runIf(onPostgres)("PgBouncer in transaction mode", () => {
  test("servers migrate together and share three sessions, and every caller gets its own answer", async () => {
    const { url } = await pooled({ default_pool_size: 3 });
    const servers = await Promise.all([open(url), open(url), open(url)]);
    const count = async (tx) => setMeta(tx, "count", String(+(await getMeta(tx, "count")) + 1));
    const numbers = Array.from({ length: 90 }, (_, n) => String(n));
    async function call(n) {
      const db = servers[n % 3];
      await db.write((tx) => setMeta(tx, n, n), [lock.row(n)], REPEATABLE);
      await db.write(count, n % 10 ? [lock.row("count")] : WHOLE_STORE);
      // A neighbour's failure must cost the others nothing.
      const [, ...values] = await Promise.all([
        expect(ask(n % 2 ? db.read : db.longRead, "1 / 0")).rejects.toThrow(),
        getMeta(db.read, n),
        getMeta(db.longRead, n),
      ]);
      return values;
    }
    const answers = [];
    // On a slow machine all at once could queue for two seconds, which counts as an outage.
    for (const batch of inBatches(numbers, 15))
      answers.push(...(await Promise.all(batch.map(call))));
    expect(answers).toEqual(numbers.map((n) => [n, n]));
    expect(await getMeta(servers[0].read, "count")).toBe("90");
  });

  test("our settings hold in our transactions, and nothing is left for the session's next client", async () => {
    const { url, direct } = await pooled({ default_pool_size: 1 });
    const name = new URL(direct).pathname.slice(1);
    query(`alter database ${name} set synchronous_commit = off`);
    query(`alter database ${name} set default_transaction_isolation = serializable`);
    const traces = `select pg_backend_pid(), ${SETTINGS}, ${PREPARED}, current_setting('synchronous_commit'),
      (select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid())`;
    const before = query(traces, url);

    const db = await open(url);
    // A deferred trigger runs as part of the commit.
    query(
      `create table commits (durability text);
       create function note() returns trigger language plpgsql as
         $$ begin insert into commits values (current_setting('synchronous_commit')); return null; end $$;
       create constraint trigger note after insert on meta initially deferred for each row execute function note()`,
      direct,
    );
    for (const locks of [NO_LOCK, WHOLE_STORE])
      expect(
        await db.write(
          async (tx) => [
            await ask(tx, SETTINGS),
            await ask(tx, "current_setting('transaction_isolation')"),
          ],
          locks,
        ),
      ).toEqual(["off 8000 off 10000 600000", "read committed"]);
    await db.write((tx) => setMeta(tx, "mode", "demo"), NO_LOCK);
    expect(await getMeta(db.read, "mode")).toBe("demo");
    for (const reader of [db.read, db.longRead])
      expect(await ask(reader, SETTINGS)).toBe("on 8000 off 10000 600000");
    expect(query("select * from commits", direct)).toEqual([["on"]]);
    expect(query(traces, url)).toEqual(before);
  });

  test.each(["url", "direct"])(
    "a short read whose session hangs is given up, though the others answer (%s)",
    async (way) => {
      const urls = await pooled();
      const db = await open(urls[way]);
      await getMeta(db.read, "mode");
      vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
      onTestFinished(() => void vi.useRealTimers());
      const hung = ask(db.read, "pg_sleep(50)").catch((error) => error);
      const asleep = `select 1 from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'`;
      await expect.poll(() => query(asleep, urls.direct)).toEqual([[1]]);
      vi.advanceTimersByTime(MINUTE / 2);
      expect([isStoreError(await hung), db.outage()]).toEqual([true, null]);
      await expect.poll(() => ask(db.read, "1")).toBe(1);
    },
  );

  test("a write that hides a failed query is not taken for committed", async () => {
    const db = await open((await pooled()).url);
    const hiding = async (tx) => {
      await setMeta(tx, "mode", "live");
      await setMeta(tx, "plan", null).catch(() => {});
    };
    await expect(db.write(hiding, NO_LOCK)).rejects.toThrow(/aborted/);
    expect(await db.read.select().from(meta)).toEqual([]);
  });

  test("statements are prepared where the session is ours, and the URL can say whether it is", async () => {
    const { url, direct } = await pooled({ pool_mode: "session" });
    const prepares = async (at) => (await ask((await open(at)).read, PREPARED)) > 0;
    expect([
      await prepares(direct),
      await prepares(`${direct}?pgbouncer=true`),
      await prepares(url),
      await prepares(`${url}?pgbouncer=false`),
    ]).toEqual([true, false, false, true]);
  });

  test("what a pooler refuses is named, with its fix", async () => {
    const { url } = await pooled({ pool_mode: "statement" });
    await expect(openPostgres(url)).rejects.toThrow(/set the pooler's pool_mode to transaction/);
    await expect(openPostgres(`${url}?options=-c%20search_path%3Dgate`)).rejects.toThrow(
      /startup parameter.*options.*alter role/,
    );
  });

  test("the roles that Supabase opens to the web get none of our tables, and keep their own", async () => {
    // A role belongs to the whole cluster, where dropping it would fail another test's migration.
    const cluster = await startCluster({ settings: { fsync: "off" } });
    onTestFinished(() => cluster.remove());
    const pooler = await startPooler(cluster.url);
    onTestFinished(() => pooler.remove());
    const [url, direct] = [pooler.url, cluster.url];
    query("create role anon", direct);
    query(
      "alter default privileges in schema public grant all on tables to anon; create table posts ()",
      direct,
    );
    await open(url);
    const granted = `select distinct table_name from information_schema.table_privileges where grantee = 'anon'`;
    expect(query(granted, direct)).toEqual([["posts"]]);
  });
});
