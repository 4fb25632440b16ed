/** Measures the built server, with the simulator and the load in other processes. docs/performance.md has the method. */
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { NO_LOCK } from "@/db/locks";
import { addBacktest, findBacktest } from "@/db/queries/evidence/backtests";
import { addRun, findNewestRun } from "@/db/queries/scans/runs";
import { addJob } from "@/db/queries/system/jobs";
import { KEYS } from "@/lib/demo/simulator/api";
import { parseConfig } from "@/lib/platform/config";
import { packageRoot } from "@/lib/platform/package-root";
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { withData } from "@/lib/server/store";
import { startCluster } from "@/scripts/postgres.mjs";
import { call, keepBusy, percentile } from "./load";
import { copyInto } from "./postgres";
import { built, compare, machine, report, say } from "./report";
import { Rig, type Server } from "./rig";
import { evaluationOf, openSite, seedSite, type Site } from "./site";
import { compareThroughput, type Side } from "./throughput";

const NEXT = path.join(packageRoot, "node_modules", "next", "dist", "bin", "next");

async function measureUnderWork(site: Site): Promise<void> {
  const p99 = async (): Promise<number> =>
    percentile(await keepBusy(10, 15, () => site.attempt("login")), 99);
  const idle = await p99();
  await withData(parseConfig(site.settings), async (db) => {
    await db.write(async (tx) => {
      await addRun(tx, "dashboard", Date.now());
      await addBacktest(tx, {
        id: "bt_bench",
        body: JSON.stringify(DEFAULT_POLICY),
        baseVersion: 1,
        author: "bench",
        total: 1e6,
        tally: [],
        createdAt: Date.now(),
      });
      await addJob(tx, "backtest", "bt_bench", Date.now());
    }, NO_LOCK);
    const download = await fetch(`${site.url}/admin/evaluations/export`, {
      headers: { cookie: site.cookie },
    });
    const [stop, exported] = [new AbortController(), { bytes: 0, ended: false }];
    const sink = new WritableStream<Uint8Array>({
      write: ({ length }) => void (exported.bytes += length),
      close: () => void (exported.ended = true),
    });
    download.body?.pipeTo(sink, { signal: stop.signal }).catch(() => undefined);
    const busy = await p99();
    stop.abort();
    const [run, backtest] = [await findNewestRun(db.read), await findBacktest(db.read, "bt_bench")];
    if (run?.state !== "running" || backtest?.endedAt !== null || exported.ended)
      throw new Error("The background work ended too soon.");
    compare("Login, 99th percentile, during a run, an export and a backtest", busy, idle, 2);
    say(
      `        Meanwhile: ${run.evaluated} scans, ${Math.round(exported.bytes / 2 ** 20)} MB exported, ${backtest.done} attempts backtested.`,
    );
  });
}

async function startBare(rig: Rig): Promise<Server> {
  const folder = built("bare");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  writeFileSync(path.join(folder, "package.json"), '{ "type": "module" }');
  buildSync({
    entryPoints: [path.join(packageRoot, "bench", "bare-route.ts")],
    outfile: path.join(folder, "app", "route.js"),
  });
  execFileSync(process.execPath, [NEXT, "build", "--webpack", folder], {
    env: { NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" },
  });
  return rig.start([NEXT, "start", "--hostname", "127.0.0.1", folder], {});
}

const logins = (site: Site): Side => ({ server: site, send: () => site.attempt("login") });

async function measureThroughput(rig: Rig, site: Site): Promise<void> {
  const bare = await startBare(rig);
  const body = JSON.stringify({
    stripeUrl: rig.stripeUrl,
    key: KEYS.secret,
    ...evaluationOf(site),
  });
  await compareThroughput("Decisions a second, against a bare route", 0.6, logins(site), {
    server: bare,
    send: () => call(bare.url, {}, body),
  });
  await bare.stop();
}

async function measureScripts({ url }: Site): Promise<void> {
  const html = await call(`${url}/login`, {});
  const sources = [...html.matchAll(/<script src="([^"]+)"([^>]*)>/g)].flatMap(
    ([, source, rest]) => (/nomodule/i.test(rest ?? "") ? [] : source),
  );
  const scripts = await Promise.all(sources.map((source) => call(url + source, {})));
  const kb = scripts.reduce((sum, script) => sum + gzipSync(script).length, 0) / 1024;
  const clean = !scripts.some((script) =>
    /recharts|Act on the chosen|Undo the verdict|\/admin\/cases/.test(script),
  );
  report(
    "JavaScript of /login, with nothing of the dashboard",
    `${kb.toFixed(0)} KB gzipped`,
    clean && scripts.length > 0,
  );
}

say(`Stripe is simulated. ${machine}.`);
const cluster = await startCluster();
await Rig.with(1500, async (rig) => {
  // Enough that an export and a backtest outlast their measurement.
  const seeded = await seedSite(rig, 1_000_000);
  const copy = await copyInto(cluster.url, "speed", seeded);

  say("On SQLite.");
  const sqlite = await openSite(rig, seeded);
  await measureScripts(sqlite);
  await measureThroughput(rig, sqlite);
  say("On PostgreSQL.");
  const postgres = await openSite(rig, copy);
  await compareThroughput(
    "Decisions a second, against SQLite",
    0.7,
    logins(postgres),
    logins(sqlite),
  );

  await rig.tellStripe({ delayMs: 200 });
  for (const [store, site] of Object.entries({ SQLite: sqlite, PostgreSQL: postgres })) {
    say(`On ${store}, with Stripe 200 ms away.`);
    await measureUnderWork(site);
    await site.stop();
  }
}).finally(() => cluster.remove());
