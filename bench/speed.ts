/** Measures the built server, with the simulator and the load in other processes. docs/performance.md has the method. */
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { KEYS } from "@/lib/demo/simulator/api";
import { packageRoot } from "@/lib/platform/package-root";
import { startCluster } from "@/scripts/postgres.mjs";
import { measureUnderWork } from "./background";
import { call } from "./load";
import { copyInto } from "./postgres";
import { built, machine, report, say } from "./report";
import { Rig, type Server } from "./rig";
import { evaluationOf, openSite, seedSite, type Site } from "./site";
import { compareThroughput, type Side } from "./throughput";

const NEXT = path.join(packageRoot, "node_modules", "next", "dist", "bin", "next");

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
  await compareThroughput("Decisions a second, against a bare route", 0.8, logins(site), {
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
await Rig.with(2500, async (rig) => {
  // Enough that an export and a backtest outlast their measurement.
  const seeded = await seedSite(rig, 200_000);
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
  say("On SQLite, with Stripe 200 ms away.");
  const onSqlite = await measureUnderWork(sqlite);
  await sqlite.stop();
  say("On PostgreSQL, with Stripe 200 ms away.");
  const pace = (await measureUnderWork(postgres)) / onSqlite;
  report("The run's pace, against SQLite", `${pace.toFixed(2)} times`, pace >= 0.9);
}).finally(() => cluster.remove());
