/** Whether decisions, pages and searches slow down as the data grows. docs/performance.md has the method. */
import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { z } from "zod";
import { SECOND } from "@/lib/platform/time";
import { startCluster } from "@/scripts/postgres.mjs";
import { compareDecisions, compareViews } from "./growth";
import { copyInto } from "./postgres";
import { machine, say } from "./report";
import { Rig } from "./rig";
import { openSite, seedSite, type Seeded } from "./site";

const SMALL = 10_000;

const given = parseArgs({
  options: { attempts: { type: "string", default: "1000000" } },
  strict: false,
});
const attempts = z.coerce.number().int().gt(SMALL).safeParse(given.values.attempts).data;
if (!attempts) throw new Error(`--attempts must be a whole number above ${SMALL}.`);

function gigabytesOf({ settings: { DATA_DIR = "" } }: Seeded): number {
  const sizes = readdirSync(DATA_DIR).map((name) => statSync(path.join(DATA_DIR, name)).size);
  return sizes.reduce((sum, size) => sum + size, 0) / 1e9;
}

async function measure(rig: Rig, store: string, small: Seeded, large: Seeded): Promise<void> {
  say(`On ${store}.`);
  const [few, many] = [await openSite(rig, small), await openSite(rig, large)];
  await compareViews(many, few);
  await compareDecisions(many, few);
  await Promise.all([few.stop(), many.stop()]);
}

say(`Stripe is simulated. ${machine}.`);
say(`At ${attempts.toLocaleString("en-US")} attempts, against ${SMALL.toLocaleString("en-US")}.`);
const cluster = await startCluster();
await Rig.with(0, async (rig) => {
  const small = await seedSite(rig, SMALL);
  const began = performance.now();
  const large = await seedSite(rig, attempts);
  const seconds = (performance.now() - began) / SECOND;
  say(`        Stored in ${seconds.toFixed(0)} s, ${gigabytesOf(large).toFixed(2)} GB in SQLite`);
  // Before the decisions add to them, so that both stores have the same rows.
  const copies = [
    await copyInto(cluster.url, "small", small),
    await copyInto(cluster.url, "large", large),
  ] as const;
  await measure(rig, "SQLite", small, large);
  await measure(rig, "PostgreSQL", ...copies);
}).finally(() => cluster.remove());
