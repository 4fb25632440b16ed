// `npm run test:postgres`: on a throwaway PostgreSQL, every unit test that opens a store, and then
// the main stories through PgBouncer. `-- NAME…` runs only the unit tests whose path has a name.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, statfsSync } from "node:fs";
import { startPooler } from "./pgbouncer.mjs";
import { startCluster } from "./postgres.mjs";
import { ensureBuilt } from "./prepare.mjs";
import { giveUp, root } from "./run.mjs";

const VITEST = "node_modules/vitest/vitest.mjs";

/** A test gets its store from this file, so one that doesn't import it, even indirectly, would only run the same again. */
const STORES = "lib/testing/postgres.ts";

/** Nothing here outlives a crash. The tests of durability start clusters of their own. */
const QUICK = {
  fsync: "off",
  full_page_writes: "off",
  max_connections: "300",
  max_wal_size: "256MB",
};

/** Each test copies a database and drops it, which is quicker in memory. A container may have too little. @returns {string | undefined} */
function roomInMemory() {
  const folder = "/dev/shm";
  if (!existsSync(folder)) return undefined;
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize > 2 ** 31 ? folder : undefined;
}

/** It doesn't block, since the cluster's log must be read meanwhile. @param {string} url @param {string[]} args @returns {Promise<boolean>} */
async function passes(url, ...args) {
  const env = { ...process.env, TEST_DATABASE_URL: url };
  const child = spawn(process.execPath, args, { cwd: root, env, stdio: "inherit" });
  await once(child, "exit");
  return child.exitCode === 0;
}

/** @param {string} url @returns {Promise<boolean>} */
async function storiesPass(url) {
  const pooler = await startPooler(url);
  return passes(pooler.url, "node_modules/@playwright/test/cli.js", "test").finally(pooler.remove);
}

const given = process.argv.slice(2);
const names = given.filter((name) => name !== "all");
const chosen = given.length === 0 ? ["related", STORES, "--run"] : ["run", ...names];

if (names.length === 0) await ensureBuilt();
const cluster = await startCluster({ settings: QUICK, parent: roomInMemory() }).catch(
  (/** @type {Error} */ error) => giveUp(error.message),
);

// Ctrl-C ends the tests, and the cluster's folder is still removed.
process.on("SIGINT", () => undefined);
try {
  const passed =
    (await passes(cluster.url, VITEST, ...chosen)) &&
    (names.length > 0 || (await storiesPass(cluster.url)));
  process.exitCode = passed ? 0 : 1;
} finally {
  await cluster.remove();
}
