import { crc32 } from "node:zlib";
import { sql } from "drizzle-orm";
import fc from "fast-check";
import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { isStoreError } from "@/lib/platform/errors";
import { DAY, sleep } from "@/lib/platform/time";
import { install } from "@/lib/testing/harness";
import { newSchema, onPostgres, query } from "@/lib/testing/postgres";
import { startRelay } from "@/lib/testing/relay";
import { lock, NO_LOCK, readLocked, REPEATABLE, WHOLE_STORE } from "../locks";
import { foldTallies, tallyAttempt } from "../queries/attempts/tallies";
import { sumTallies, sumTalliesByDay } from "../queries/dashboard/tallies";
import { addAudit, listAudit } from "../queries/operators/audit";
import { addJob, claimJobs, ensureJob, listJobsAbout } from "../queries/system/jobs";
import { getMeta, setMeta } from "../queries/system/meta";
import { take } from "../queries/system/throttles";
import { meta } from "../schema";
import { openPostgres } from "./open";

async function open(url = newSchema().url, onOutage) {
  const db = await openPostgres(url, onOutage);
  onTestFinished(() => db.close());
  return db;
}

/** Does the work, and keeps its transaction open until `commit` is called. */
async function keepOpen(db, work, locks) {
  let release, written;
  const value = await new Promise((resolve, reject) => {
    written = db.write(async (tx) => {
      resolve(await work(tx));
      await new Promise((go) => (release = go));
    }, locks);
    written.catch(reject);
  });
  return { value, commit: () => (release(), written) };
}

describe.runIf(onPostgres)("PostgreSQL", () => {
  test("servers that start together migrate once, and a newer database is refused", async () => {
    const { name, url } = newSchema();
    await Promise.all(Array.from({ length: 6 }, () => open(url)));
    const versions = query(`select version from ${name}.gatehouse_versions order by 1`).flat();
    expect(versions).toEqual(versions.map((_, index) => index + 1));
    query(`insert into ${name}.gatehouse_versions values (${versions.length + 1})`);
    await expect(openPostgres(url)).rejects.toThrow(/newer Gatehouse/);
  });

  test("a wrong address, login, database or encoding is named, and the password is not", async () => {
    const url = new URL(process.env.TEST_DATABASE_URL);
    url.password = "hunter2";
    query("create database latin encoding 'LATIN1' template template0 locale_provider libc");
    onTestFinished(() => void query("drop database latin with (force)"));
    for (const [change, name, cause] of [
      [{ port: "1" }, "Error", "ECONNREFUSED"],
      [{ username: "nobody" }, "UsageError", 'role "nobody" does not exist'],
      [{ pathname: "/nowhere" }, "UsageError", 'database "nowhere" does not exist'],
      [{ pathname: "/latin" }, "UsageError", "encoding is LATIN1"],
    ]) {
      const error = await openPostgres(Object.assign(new URL(url), change).href).catch((e) => e);
      expect([error.constructor.name, error.message]).toEqual([
        name,
        expect.stringContaining(cause),
      ]);
      expect(error.message).not.toContain("hunter2");
    }
  });

  test("a write that throws, or hides a failed query, leaves nothing", async () => {
    const db = await open();
    const failing = async (tx) => {
      await setMeta(tx, "mode", "live");
      await setMeta(tx, "plan", null);
    };
    const error = await db.write(failing).catch((thrown) => thrown);
    expect([error instanceof pg.DatabaseError, isStoreError(error)]).toEqual([true, false]);
    await expect(db.write((tx) => failing(tx).catch(() => {}))).rejects.toThrow(/aborted/);
    expect(await getMeta(db.read, "mode")).toBe(null);
  });

  test("writes wait for those that share a lock or run alone, and for no others", async () => {
    const { url } = newSchema();
    const [a, b] = [await open(url), await open(url)];
    const order = [];
    const note = (name, locks) => b.write(async () => void order.push(name), locks);
    const first = await keepOpen(a, () => {}, [lock.account("1"), lock.key("x")]);
    const sharing = note("shares a lock", [lock.key("x")]);
    await note("has another", [lock.account("2")]);
    const alone = note("runs alone", WHOLE_STORE);
    await sleep(100);
    await note("comes after one that waits to run alone", [lock.account("3")]);
    order.push("commit");
    await Promise.all([first.commit(), sharing, alone]);
    expect(order.slice(0, 3)).toEqual([
      "has another",
      "comes after one that waits to run alone",
      "commit",
    ]);
  });

  test("a write that adds a lock in use begins again, and holds none that the other needs", async () => {
    const { url } = newSchema();
    const [a, b] = [await open(url), await open(url)];
    // More than a select has columns.
    const many = Array.from({ length: 2000 }, (_, n) => lock.account(String(n)));
    const first = await keepOpen(a, (tx) => setMeta(tx, "mode", "first"), [many[7]]);
    let tries = 0;
    const second = b.write(async (tx) => {
      await setMeta(tx, `try ${++tries}`, "stored");
      return readLocked(
        tx,
        async () => ({ mode: await getMeta(tx, "mode") }),
        () => many,
      );
    }, NO_LOCK);
    const waiting = `select 1 from pg_locks where not granted and objid = ${crc32(many[7]) >>> 1}`;
    await expect.poll(() => query(waiting).length).toBe(1);
    await a.write((tx) => setMeta(tx, "try 1", "free"), NO_LOCK);
    await first.commit();
    expect([await second, tries, await getMeta(b.read, "try 1")]).toEqual([
      { mode: "first" },
      2,
      "free",
    ]);
  });

  test("a read is repeated if a step beside it took its lock only afterwards", async () => {
    const db = await open();
    const locks = [lock.row("mode")];
    await db.write((tx) => setMeta(tx, "mode", "before"), locks);
    const found = await db.write((tx) => {
      async function read() {
        const mode = await getMeta(tx, "mode");
        if (mode === "before") {
          await db.write((other) => setMeta(other, "mode", "after"), locks);
          await tx.locking.add(locks);
        }
        return mode;
      }
      return readLocked(tx, read, () => locks);
    }, NO_LOCK);
    expect(found).toBe("after");
  });

  test("a deadlock between rows is tried again, and reaches nobody", async () => {
    const db = await open();
    const begun = [];
    const write = (one, other) =>
      db.write(async (tx) => {
        await setMeta(tx, one, one);
        begun.push(one);
        while (begun.length < 2) await sleep(5);
        await setMeta(tx, other, one);
      }, NO_LOCK);
    await Promise.all([write("a", "b"), write("b", "a")]);
    // If the loser is back before the winner has woken, they meet again.
    expect([begun.length > 2, db.lastWriteError()]).toEqual([true, null]);
    expect([await getMeta(db.read, "a"), await getMeta(db.read, "b")]).toEqual([
      begun.at(-1),
      begun.at(-1),
    ]);
  });

  test("of writes that share a commit, one that throws or needs a further lock harms no other", async () => {
    const db = await open();
    const transactions = new Set();
    const write = (key, more) =>
      db.write(
        async (tx) => {
          await setMeta(tx, key, "set");
          transactions.add((await tx.select({ id: sql`txid_current()` }).from(meta))[0].id);
          return more?.(tx) ?? key;
        },
        [lock.row(key)],
        REPEATABLE,
      );
    expect([await Promise.all([write("a"), write("b")]), transactions.size]).toEqual([
      ["a", "b"],
      1,
    ]);

    const once = (tx) => take(tx, [{ key: "once", limit: 1, windowMs: 1 }], 0);
    const results = await Promise.allSettled([
      write("c"),
      write("d", () => Promise.reject(new Error("Halfway"))),
    ]);
    expect(results.map(({ value, reason }) => value ?? reason.message)).toEqual(["c", "Halfway"]);
    expect([await getMeta(db.read, "c"), await getMeta(db.read, "d")]).toEqual(["set", null]);
    expect((await Promise.all([write("e", once), write("f", once)])).sort()).toEqual([false, true]);
  });

  test("a write that needs a further lock costs no connection", async () => {
    const db = await open();
    const backends = new Set();
    await db.write((tx) => setMeta(tx, "any", "row"), NO_LOCK);
    const work = async (tx) => {
      backends.add((await tx.select({ id: sql`pg_backend_pid()` }).from(meta))[0].id);
      await tx.locking.acquire([lock.row("rings")]);
    };
    for (let round = 0; round < 5; round++)
      await Promise.all(["a", "b"].map((key) => db.write(work, [lock.row(key)], REPEATABLE)));
    expect(backends.size).toBeLessThanOrEqual(2);
  });

  test("a worker skips the jobs that another is claiming, and one that a write counts on", async () => {
    const db = await open();
    await db.write(async (tx) => {
      for (const n of [1, 2, 3]) await addJob(tx, "sync_customer", `cus_${n}`, n);
    });
    const claim = async (tx, count) =>
      (await claimJobs(tx, "sync_customer", count, 10, 99)).map(({ subject }) => subject);
    const claiming = await keepOpen(db, (tx) => claim(tx, 1), NO_LOCK);
    const ensuring = await keepOpen(
      db,
      (tx) => ensureJob(tx, "sync_customer", "cus_2", 5),
      NO_LOCK,
    );
    expect([claiming.value, await db.write((tx) => claim(tx, 3), NO_LOCK)]).toEqual([
      ["cus_1"],
      ["cus_3"],
    ]);
    await Promise.all([claiming.commit(), ensuring.commit()]);
    expect(await db.write((tx) => claim(tx, 3), NO_LOCK)).toEqual(["cus_2"]);
  });

  test("attempts are tallied without waiting for each other, and folding keeps the sums", async () => {
    const { name, url } = newSchema();
    const db = await open(url);
    const attempt = {
      type: "login",
      decision: "allow",
      riskLevel: "normal",
      score: null,
      createdAt: 0,
    };
    const tally = (tx) => tallyAttempt(tx, null, attempt);
    const writes = [await keepOpen(db, tally, NO_LOCK), await keepOpen(db, tally, NO_LOCK)];
    await Promise.all(writes.map(({ commit }) => commit()));
    const counted = async () => [
      (await sumTallies(db.read, 0)).get("decision allow"),
      await sumTalliesByDay(db.read, ["decision allow"], [0, DAY]),
    ];
    const sums = [2, [{ at: 0, measure: "decision allow", n: 2 }]];
    expect(await counted()).toEqual(sums);
    await db.write((tx) => foldTallies(tx, DAY), NO_LOCK);
    const lanes = `select lane from ${name}.tallies union select lane from ${name}.quarter_tallies`;
    expect([await counted(), query(lanes)]).toEqual([sums, [[0]]]);
  });

  test("any text and any number get the same answer as from SQLite", async () => {
    const stores = [await open(), (await install({ schema: null })).services.db];
    const awkward = fc.constantFrom(
      "\0",
      "\uFFFF",
      "0",
      "1",
      "\uD800",
      "\uDC00",
      "$1",
      "\\",
      "%",
      "'",
      "É",
    );
    const text = fc.string({
      unit: fc.oneof(awkward, fc.string({ unit: "binary", maxLength: 1 })),
    });
    const bound = fc.constantFrom(0.5, 1e300, Infinity, -Infinity, NaN, 2 ** 63, 7);
    await fc.assert(
      fc.asyncProperty(text, bound, async (value, due) => {
        const answers = await Promise.all(
          stores.map(async (db) => {
            await db.write((tx) =>
              addAudit(tx, { actor: value, action: "exported", subject: "" }, 1),
            );
            const { rows } = await listAudit(db.read, { q: value, size: 500 });
            const claimed = await db.write((tx) => claimJobs(tx, "backtest", 1, due, 0));
            return [rows.map(({ actor }) => actor), claimed];
          }),
        );
        expect(answers[0]).toEqual(answers[1]);
      }),
      { numRuns: 100 },
    );
    await stores[0].write((tx) => addJob(tx, "backtest", "a\0b", 1.5));
    expect(await listJobsAbout(stores[0].read, "a\0b")).toMatchObject([
      { subject: "a\0b", dueAt: 2 },
    ]);
  });

  test.each(["gone", "frozen"])(
    "when it is %s, all that waits fails, and all works once it is back",
    async (state) => {
      const relay = await startRelay(newSchema().url);
      onTestFinished(() => relay.close());
      const told = [];
      const db = await open(relay.url, (cause) => told.push(cause === null ? "back" : "away"));
      const useAll = () =>
        Promise.allSettled(
          // More writes than there are connections.
          Array.from({ length: 15 }, (_, n) => [
            db.write((tx) => setMeta(tx, "mode", "demo"), n % 5 ? NO_LOCK : WHOLE_STORE),
            getMeta(db.read, "mode"),
            getMeta(db.longRead, "mode"),
          ]).flat(),
        ).then(
          (results) =>
            new Set(
              results.map(({ status, reason }) =>
                isStoreError(reason) ? "refused" : (reason ?? status),
              ),
            ),
        );
      expect(await useAll()).toEqual(new Set(["fulfilled"]));
      relay.set(state);
      expect(await useAll()).toEqual(new Set(["refused"]));
      await expect.poll(() => db.outage()).toBe("PostgreSQL can't be reached.");
      expect(await useAll()).toEqual(new Set(["refused"]));
      relay.set("open");
      await expect.poll(() => db.outage()).toBe(null);
      expect([await useAll(), told]).toEqual([new Set(["fulfilled"]), ["away", "back"]]);
    },
  );
});
