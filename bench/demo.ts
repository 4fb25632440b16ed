/** How soon a new demo shows its first page, and how quick it is while its history loads. */
import path from "node:path";
import { getMeta } from "@/db/queries/system/meta";
import { parseConfig } from "@/lib/platform/config";
import { SECOND, sleep } from "@/lib/platform/time";
import { withData } from "@/lib/server/store";
import { call, percentile, timed } from "./load";
import { built, compare, machine, report, say } from "./report";
import { Rig } from "./rig";

const GIVE_UP_AFTER = 300 * SECOND;
const QUIET_PAGES = 30;

const seconds = (ms: number): string => `${(ms / SECOND).toFixed(1)} s`;

say(`Stripe is simulated. ${machine}.`);
await Rig.with(0, async (rig) => {
  const settings = { DATA_DIR: path.join(rig.folder, "demo") };
  const began = performance.now();
  const since = (): number => performance.now() - began;
  const { url } = await rig.start([built("gatehouse.js"), "serve"], settings);
  await call(url, {});
  report("The first page, within 10 s", seconds(since()), since() <= 10 * SECOND);

  const look = (): Promise<number> => sleep(SECOND / 2).then(() => timed(() => call(url, {})));
  const [loading, quiet]: [number[], number[]] = [[], []];
  await withData(parseConfig(settings), async (db) => {
    while ((await getMeta(db.read, "samples")) !== "added") {
      if (since() > GIVE_UP_AFTER) throw new Error("The history was never complete.");
      loading.push(await look());
    }
  });
  say(`        The history was complete after ${seconds(since())}.`);
  while (quiet.length < QUIET_PAGES) quiet.push(await look());
  for (const rank of [50, 95])
    compare(
      `The stage, ${rank}th percentile, while it loads and afterwards`,
      percentile(loading, rank),
      percentile(quiet, rank),
      null,
    );
});
