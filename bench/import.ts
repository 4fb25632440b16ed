/** How long `gatehouse import` takes, and how long logins take meanwhile. */
import { execFile } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { MINUTE, SECOND } from "@/lib/platform/time";
import { startCluster } from "@/scripts/postgres.mjs";
import { ROWS_IN_COPY, writeHistory } from "./history-file";
import { keepBusy, percentile, timed } from "./load";
import { copyInto } from "./postgres";
import { built, compare, machine, report, say } from "./report";
import { Rig } from "./rig";
import { openSite, seedSite, type Seeded } from "./site";

const CALLERS = 4;
const QUIET_SECONDS = 20;
const COPIES = 1e6 / ROWS_IN_COPY;
const GOAL = 5 * MINUTE;

/** Returns the peak memory in MB. */
async function runImport(rig: Rig, file: string, { settings }: Seeded): Promise<number> {
  const preload = pathToFileURL(built("bench-peak-memory.js")).href;
  await promisify(execFile)(
    process.execPath,
    ["--import", preload, built("gatehouse.js"), "import", file],
    { cwd: rig.folder, env: { ...settings, NODE_ENV: "production" }, timeout: 4 * GOAL },
  );
  const peakFile = path.join(rig.folder, "peak-memory");
  const peakMb = Number(readFileSync(peakFile, "utf8")) / 1024;
  rmSync(peakFile);
  return peakMb;
}

async function measure(rig: Rig, store: string, seeded: Seeded, file: string): Promise<void> {
  const site = await openSite(rig, seeded);
  const logIn = (): Promise<unknown> => site.attempt("login");
  await keepBusy(CALLERS, 1, logIn);
  const quiet = await keepBusy(CALLERS, QUIET_SECONDS, logIn);

  const began = performance.now();
  const busy: number[] = [];
  let tookMs = 0;
  const [peakMb] = await Promise.all([
    runImport(rig, file, seeded).finally(() => (tookMs = performance.now() - began)),
    ...Array.from({ length: CALLERS }, async () => {
      while (tookMs === 0) busy.push(await timed(logIn));
    }),
  ]);
  report(
    `Import of 1,000,000 rows into ${store}`,
    `${(tookMs / SECOND).toFixed(0)} s, ${peakMb.toFixed(0)} MB`,
    tookMs <= GOAL,
  );
  compare("Login, 99th percentile, meanwhile", percentile(busy, 99), percentile(quiet, 99), 1.25);
  await site.stop();
}

say(`The people and Stripe are simulated, and Stripe is 200 ms away. ${machine}.`);
const cluster = await startCluster();
await Rig.with(0, async (rig) => {
  const sqlite = await seedSite(rig, 10_000);
  const postgres = await copyInto(cluster.url, "history", sqlite);
  await rig.tellStripe({ delayMs: 200 });
  const file = path.join(rig.folder, "history.csv");
  writeHistory(file, COPIES, "named");
  await measure(rig, "SQLite", sqlite, file);
  await measure(rig, "PostgreSQL", postgres, file);
}).finally(() => cluster.remove());
