/** Logins beside a run, an export and a backtest. */
import type { Database } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import { addBacktest, findBacktest } from "@/db/queries/evidence/backtests";
import { addRun, findNewestRun } from "@/db/queries/scans/runs";
import { addJob } from "@/db/queries/system/jobs";
import { parseConfig } from "@/lib/platform/config";
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { withData } from "@/lib/server/store";
import { keepBusy, percentile } from "./load";
import { compare, say } from "./report";
import type { Site } from "./site";

const TOO_SOON = "The background work ended too soon.";

async function scansSoFar(db: Database): Promise<number> {
  const run = await findNewestRun(db.read);
  if (run?.state !== "running") throw new Error(TOO_SOON);
  return run.evaluated;
}

const startBacktest = (db: Database): Promise<void> =>
  db.write(async (tx) => {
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

/** Returns what stops it, and says how many MB have come. */
async function startExport({ url, cookie }: Site): Promise<() => number> {
  const download = await fetch(`${url}/admin/evaluations/export`, { headers: { cookie } });
  const [stop, exported] = [new AbortController(), { bytes: 0, ended: false }];
  const sink = new WritableStream<Uint8Array>({
    write: ({ length }) => void (exported.bytes += length),
    close: () => void (exported.ended = true),
  });
  download.body?.pipeTo(sink, { signal: stop.signal }).catch(() => undefined);
  return () => {
    stop.abort();
    if (exported.ended) throw new Error(TOO_SOON);
    return Math.round(exported.bytes / 2 ** 20);
  };
}

/** Returns how many subscriptions the run evaluated while it had only the logins beside it. */
export async function measureUnderWork(site: Site): Promise<number> {
  const p99 = async (): Promise<number> =>
    percentile(await keepBusy(10, 15, () => site.attempt("login")), 99);
  // The first turn warms the server up.
  const idle = await p99().then(p99);
  return withData(parseConfig(site.settings), async (db) => {
    await db.write((tx) => addRun(tx, "dashboard", Date.now()), NO_LOCK);
    compare("Login, 99th percentile, during a run", await p99(), idle, 1.5);
    const scans = await scansSoFar(db);

    await startBacktest(db);
    const stopExport = await startExport(site);
    const busy = await p99();
    const [mb, later] = [stopExport(), (await scansSoFar(db)) - scans];
    const backtest = await findBacktest(db.read, "bt_bench");
    if (backtest?.endedAt !== null) throw new Error(TOO_SOON);
    compare("The same, with an export and a backtest too", busy, idle, 2);
    say(
      `        ${scans} scans, and then ${later} beside ${mb} MB exported and ${backtest.done} attempts backtested.`,
    );
    return scans;
  });
}
