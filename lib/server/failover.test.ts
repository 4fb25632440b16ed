import { expect, onTestFinished, test } from "vitest";
import { createApiKey } from "@/lib/auth/api-keys";
import { startCaller } from "@/lib/testing/caller";
import { serve } from "@/lib/testing/command";
import { install } from "@/lib/testing/harness";
import { onPostgres, query, schemaAt } from "@/lib/testing/postgres";
import { startRelay } from "@/lib/testing/relay";
import { startPooler } from "@/scripts/pgbouncer.mjs";
import { startCluster } from "@/scripts/postgres.mjs";

async function newCluster(options) {
  const cluster = await startCluster(options);
  onTestFinished(() => cluster.remove());
  return cluster;
}

function set(cluster, setting) {
  query(`alter system set ${setting}`, cluster.url);
  query("select pg_reload_conf()", cluster.url);
}

/** From then on the primary's commits wait for it. */
async function addStandby(primary) {
  const standby = await newCluster({ standbyOf: primary });
  set(primary, "synchronous_standby_names = '*'");
  await expect
    .poll(() => query("select sync_state from pg_stat_replication", primary.url))
    .toEqual([["sync"]]);
  return standby;
}

const promote = (standby) => expect(query("select pg_promote()", standby.url)).toEqual([[true]]);

test.runIf(onPostgres)(
  "restarts and failovers under load lose nothing that was answered, directly or through PgBouncer",
  async () => {
    // Gatehouse's commits must be durable even where the database's default is not.
    const first = await newCluster({ settings: { synchronous_commit: "off" } });
    const address = await startRelay(first.url);
    onTestFinished(() => address.close());
    const pooler = await startPooler(address.url, { settings: { server_login_retry: 1 } });
    onTestFinished(() => pooler.remove());
    const t = await install({ schema: schemaAt(address.url) });
    const { value: key } = await createApiKey(t.services, "app", "decide");
    const servers = await Promise.all(
      [address, pooler].map(({ url }) => serve({ ...t.settings, DATABASE_URL: url })),
    );
    onTestFinished(() => Promise.all(servers.map((server) => server.stop("SIGKILL"))));

    // Each has callers of its own, so neither can hide behind the other.
    const answered = servers.map(() => new Map());
    const callers = servers.map(({ url }, n) => startCaller(t, [url], key, answered[n], `app${n}`));
    async function bothAnswerMore() {
      const wanted = answered.map(({ size }) => size + 15);
      await expect
        .poll(() => answered.map(({ size }, n) => size >= wanted[n]), { timeout: 40_000 })
        .toEqual([true, true]);
    }
    const bothSay = (status) =>
      expect
        .poll(() =>
          Promise.all(servers.map(async ({ url }) => (await fetch(`${url}/api/health`)).status)),
        )
        .toEqual([status, status]);

    await bothAnswerMore();
    for (const mode of ["fast", "immediate"]) {
      await first.stop(mode);
      await bothSay(503);
      await first.start();
      await bothAnswerMore();
    }

    // It crashes with commits that are stored but unanswered, since they wait for the standby.
    const second = await addStandby(first);
    await second.stop();
    await expect
      .poll(
        () =>
          query("select 1 from pg_stat_activity where wait_event = 'SyncRep'", first.url).length,
      )
      .toBeGreaterThan(1);
    await first.stop();
    await Promise.all([first.start(), second.start()]);
    await bothAnswerMore();

    // The primary dies. It comes back as a standby before the address has moved, and gets the connections.
    await first.stop();
    promote(second);
    first.write({ "standby.signal": "" });
    await first.start();
    await expect
      .poll(() =>
        query("select 1 from pg_stat_activity where application_name = 'gatehouse'", first.url),
      )
      .not.toEqual([]);
    await bothSay(503);
    address.pointAt(second.url);
    await bothAnswerMore();

    // The primary is made read-only and stays up, with every connection still open.
    const third = await addStandby(second);
    await bothAnswerMore();
    set(second, "default_transaction_read_only = on");
    await expect.poll(() => query("show transaction_read_only", second.url)).toEqual([["on"]]);
    promote(third);
    address.pointAt(third.url);
    await bothAnswerMore();

    await Promise.all(callers.map((stop) => stop()));
    await bothSay(200);
    // The callers sent each request until it was answered, so a row beyond these would be a repeat.
    expect(new Map(query("select id, outcome from attempts", third.url))).toEqual(
      new Map(answered.flatMap((each) => [...each])),
    );
  },
  240_000,
);
