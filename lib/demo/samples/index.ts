/** Stores the sample company, a few scenes in each commit. The same commit counts them, so a restart goes on from there. */
import { z } from "zod";
import { NO_LOCK } from "@/db/locks";
import { findNewestRun } from "@/db/queries/scans/runs";
import { claimMeta, getMeta, setMeta } from "@/db/queries/system/meta";
import type { Store } from "@/lib/demo/simulator/store";
import { HISTORY_SIZES } from "@/lib/platform/modes";
import { DAY, sleep } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import type { SampleHistory } from "@/lib/services/demo";
import { Past, type Scene } from "./past";
import { writeScript } from "./script";

const Progress = z.object({ size: z.enum(HISTORY_SIZES), start: z.number(), played: z.number() });
type Progress = z.infer<typeof Progress>;

/** In place of the progress, once all is stored. Earlier releases wrote it too. */
const ADDED = "added";

/** Before the server listens, only another command can be waiting. */
const COMMIT_MS = { opening: 250, rest: 40 };
/** A write that waits for SQLite in another process looks again within this. */
const REST_MS = 11;
/** So that the history still ends on a server that is never idle. */
const GIVES_WAY_MS = 500;

interface Loading {
  past: Past;
  scenes: Scene[];
  /** How many of them are the opening. */
  opening: number;
  progress: Progress;
}

/** Says whether it could. It can't if another server on this data has got there first. */
async function playSome(
  { past, scenes, opening, progress }: Loading,
  until: number,
): Promise<boolean> {
  const played = await past.commit(async (tx) => {
    if ((await getMeta(tx, "samples")) !== JSON.stringify(progress)) return null;
    const stopAt = performance.now() + COMMIT_MS[progress.played < opening ? "opening" : "rest"];
    let next = progress.played;
    for (let scene; next < until && performance.now() < stopAt && (scene = scenes[next]); next++) {
      past.moveTo(progress.start - scene.daysAgo * DAY);
      await scene.play(past);
    }
    const stored = next < scenes.length ? JSON.stringify({ ...progress, played: next }) : ADDED;
    await setMeta(tx, "samples", stored);
    return next;
  });
  progress.played = played ?? progress.played;
  return played !== null;
}

export function createSampleHistory(services: Services, store: Store): SampleHistory {
  const { db, config, log, now } = services;
  let loading: Loading | null = null;

  async function play(
    until: number,
    signal: AbortSignal,
    giveWay: () => Promise<void>,
  ): Promise<void> {
    try {
      while (loading && loading.progress.played < until && !signal.aborted) {
        if (!(await playSome(loading, until))) loading = null;
        await giveWay();
      }
    } catch (error) {
      loading = null;
      log.error({ err: error }, "The simulated history broke off. The next start goes on with it");
    }
  }

  /** A run makes many small writes, and each would wait behind one of ours. */
  async function isRunning(): Promise<boolean> {
    const run = await findNewestRun(db.read);
    return run?.state === "running" && run.leaseUntil > now();
  }

  return {
    async begin(signal) {
      // An earlier release that was killed halfway has left the simulator's clock in the past.
      if (store.setting("clockOffset") < 0) store.set("clockOffset", 0);
      const fresh: Progress = { size: config.demoHistory, start: now(), played: 0 };
      const stored = await db.write(async (tx) => {
        await claimMeta(tx, "samples", JSON.stringify(fresh));
        return getMeta(tx, "samples");
      }, NO_LOCK);
      if (stored === null || stored === ADDED) return;
      const progress = Progress.parse(JSON.parse(stored));
      const { opening, rest } = writeScript(progress.size, progress.start);
      const scenes = [...opening, ...rest];
      loading = { past: new Past(services, store), scenes, opening: opening.length, progress };
      log.info("Simulating the sample company's history");
      await play(opening.length, signal, () => sleep(REST_MS));
    },
    async finish(signal, isServing) {
      await play(loading?.scenes.length ?? 0, signal, async () => {
        const goOnAt = performance.now() + GIVES_WAY_MS;
        do await sleep(REST_MS, signal);
        while (
          !signal.aborted &&
          performance.now() < goOnAt &&
          (isServing() || (await isRunning()))
        );
      });
      if (loading && !signal.aborted) log.info("The simulated history is complete");
      loading = null;
    },
    shareLoaded: () =>
      loading && loading.progress.played < loading.scenes.length
        ? loading.progress.played / loading.scenes.length
        : null,
  };
}
