/** A failover leaves connections on the old primary, which lacks all that the new one has stored since. */
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { isStoreError } from "@/lib/platform/errors";
import { apiOf } from "@/lib/testing/api";
import { install } from "@/lib/testing/harness";
import { onPostgres, query, schemaAt } from "@/lib/testing/postgres";
import { startRelay } from "@/lib/testing/relay";
import { startPooler } from "@/scripts/pgbouncer.mjs";
import { startCluster } from "@/scripts/postgres.mjs";
import { NO_LOCK, WHOLE_STORE } from "../locks";
import { getMeta } from "../queries/system/meta";
import { migrate } from "./migrate";
import { openPostgres } from "./open";

const READS = {
  "a short read": (db) => getMeta(db.read, "server"),
  "a long read": (db) => getMeta(db.longRead, "server"),
  "a write that only reads": (db) => db.write((tx) => getMeta(tx, "server"), NO_LOCK),
  "a write that runs alone": (db) => db.write((tx) => getMeta(tx, "server"), WHOLE_STORE),
  "a write that refuses what it has read": (db) =>
    db
      .write(async (tx) => Promise.reject(await getMeta(tx, "server")), NO_LOCK)
      .catch((thrown) => (typeof thrown === "string" ? thrown : Promise.reject(thrown))),
};

describe.runIf(onPostgres)("a failover", () => {
  let old, next;
  beforeAll(async () => {
    const settings = { fsync: "off" };
    old = await startCluster({ settings });
    await migrate(old.url);
    next = await startCluster({ settings, standbyOf: old });
    query("select pg_promote()", next.url);
    query("insert into meta (key, value) values ('server', 'old')", old.url);
    query("insert into meta (key, value) values ('server', 'next')", next.url);
  });
  afterAll(() => Promise.all([old?.remove(), next?.remove()]));

  /** It blocks this process, so the regular check of the server can't be the first to notice. */
  function setReadOnly(value) {
    query(`alter system set default_transaction_read_only = ${value}`, old.url);
    query("select pg_reload_conf()", old.url);
    while (query("show default_transaction_read_only", old.url)[0][0] !== value);
    query("select pg_sleep(0.05)", old.url);
  }

  /** As if they had been made before the failover. */
  function copyKeys() {
    const [[rows]] = query("select json_agg(api_keys)::text from api_keys", next.url);
    query(
      `insert into api_keys select * from json_populate_recordset(null::api_keys, '${rows}') on conflict do nothing`,
      old.url,
    );
  }

  async function addressOfOld(way) {
    setReadOnly("off");
    const relay = await startRelay(old.url);
    onTestFinished(() => relay.close());
    const pooler = way === "directly" ? null : await startPooler(relay.url);
    onTestFinished(() => pooler?.remove());
    return { url: (pooler ?? relay).url, move: () => relay.pointAt(next.url) };
  }

  describe.each(["directly", "through PgBouncer"])("%s", (way) => {
    test.each(Object.keys(READS))("%s is refused, or has the new primary's rows", async (name) => {
      const address = await addressOfOld(way);
      const db = await openPostgres(address.url);
      onTestFinished(() => db.close());
      const read = () =>
        READS[name](db).catch((error) => (isStoreError(error) ? "refused" : error));
      const readMany = () => Promise.all([read(), read(), read(), read()]);
      expect(await readMany()).toEqual(["old", "old", "old", "old"]);
      // A write that has thrown leaves no connection open.
      await db.write(async () => {}, NO_LOCK);

      setReadOnly("on");
      address.move();
      const seen = new Set();
      await expect
        .poll(async () => {
          const answers = await readMany();
          for (const answer of answers) seen.add(answer);
          return answers;
        })
        .toEqual(["next", "next", "next", "next"]);
      expect([...seen].filter((answer) => answer !== "refused")).toEqual(["next"]);
    });

    test.each(["an older", "a new"])(
      "an outcome of the new primary's attempt, sent with %s key, gets a 503 until it is taken",
      async (age) => {
        const address = await addressOfOld(way);
        const here = await install({ schema: schemaAt(address.url) });
        const there = await apiOf(await install({ schema: schemaAt(next.url) }));
        const { id } = await there.attempt("login", "ada@example.com");
        if (age === "an older") copyKeys();
        const api = await apiOf(here, "all", there.key);

        setReadOnly("on");
        address.move();
        let reply;
        await expect.poll(async () => (reply = await api.finish(id)).status).not.toBe(503);
        expect([reply.status, reply.body.outcome]).toEqual([200, "success"]);
        here.errors.length = 0;
      },
    );

    test("a primary that stays read-only is down, until it takes writes again", async () => {
      const told = [];
      const db = await openPostgres((await addressOfOld(way)).url, (cause) => told.push(cause));
      onTestFinished(() => db.close());
      setReadOnly("on");
      await expect.poll(() => db.outage()).toBe("The database can't be written to.");
      await expect(getMeta(db.read, "server")).rejects.toSatisfy(isStoreError);
      setReadOnly("off");
      await expect.poll(() => db.outage()).toBe(null);
      expect(await getMeta(db.read, "server")).toBe("old");
      expect(told).toEqual([expect.stringContaining("read-only"), null]);
    });
  });
});
