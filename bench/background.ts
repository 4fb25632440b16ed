/** Logins beside a run, an export and a backtest. */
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

/** Returns how many subscriptions the run evaluated meanwhile. */
export async function measureUnderWork(site: Site): Promise<number> {
  const p99 = async (): Promise<number> =>
    percentile(await keepBusy(10, 15, () => site.attempt("login")), 99);
  const idle = await p99();
  return withData(parseConfig(site.settings), async (db) => {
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
    compare("Login, 99th percentile, during a run, an export and a backtest", busy, idle, 1.5);
    say(
      `        Meanwhile: ${run.evaluated} scans, ${Math.round(exported.bytes / 2 ** 20)} MB exported, ${backtest.done} attempts backtested.`,
    );
    return run.evaluated;
  });
}
