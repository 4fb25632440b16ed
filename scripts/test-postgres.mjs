// `npm run test:postgres`: the database tests and the main stories, on a throwaway PostgreSQL.
// `-- all` runs every unit test there, and `-- NAME…` those whose path has a name.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { startCluster } from "./postgres.mjs";
import { ensureBuilt } from "./prepare.mjs";
import { giveUp, root } from "./run.mjs";

const DATABASE_TESTS = [
  "db/email-keys",
  "db/migrations",
  "db/postgres",
  "lib/cli/copy-to",
  "lib/server/machines",
  "lib/server/two-servers",
  "lib/api/attempts",
  "lib/evidence/evidence",
  "lib/import",
  "lib/jobs",
  "lib/notify/alerts/alerts",
  "lib/billing/disputes",
  "lib/dashboard/dashboard",
  "lib/review/verdicts",
  "lib/review/rings",
  "lib/dashboard/rings",
  "lib/dashboard/overview",
  "lib/dashboard/rules",
  "lib/review/privacy",
];

const given = process.argv.slice(2);
const chosen = given.length === 0 ? DATABASE_TESTS : given.filter((name) => name !== "all");

await ensureBuilt();
const cluster = await startCluster().catch((/** @type {Error} */ error) => giveUp(error.message));
const env = { ...process.env, TEST_DATABASE_URL: cluster.url };

/** It doesn't block, since the cluster's log must be read meanwhile. @param {string[]} args @returns {Promise<boolean>} */
async function passes(...args) {
  const child = spawn(process.execPath, args, { cwd: root, env, stdio: "inherit" });
  await once(child, "exit");
  return child.exitCode === 0;
}

// Ctrl-C ends the tests, and the cluster's folder is still removed.
process.on("SIGINT", () => undefined);
const passed =
  (await passes("node_modules/vitest/vitest.mjs", "run", ...chosen)) &&
  (await passes("node_modules/@playwright/test/cli.js", "test"));
await cluster.remove();
process.exitCode = passed ? 0 : 1;
