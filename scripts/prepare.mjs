// Makes the production build, part by part, so that a test of the command need not wait for the web app.
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { bundle } from "./bundle.mjs";
import { buildClient, clientHash, installedClient } from "./client-package.mjs";
import { ensurePackages, installSqliteDriver } from "./install.mjs";
import { compactProviders, providersFile, providersHash } from "./providers.mjs";
import { root, step } from "./run.mjs";
import { sourceFiles } from "./sources.mjs";

export const command = path.join(root, "dist", "gatehouse.js");

const SOURCES = [
  "app",
  "components",
  "db",
  "lib",
  "packages",
  "public",
  "next.config.mjs",
  "package-lock.json",
  "scripts/action-ids.mjs",
  "scripts/portable-build.mjs",
];

// Next encrypts what an action closes over with this key, and a random one would also void its cache
// at each build. It guards nothing here: no action closes over a value, and each checks its caller.
const ACTIONS_KEY = createHash("sha256").update("gatehouse server actions").digest("base64");

/** By content, since a checkout or a copy changes the files' times. @returns {string} */
function sourceHash() {
  const hash = createHash("sha256");
  for (const file of sourceFiles(SOURCES))
    hash.update(file).update(readFileSync(path.join(root, file)));
  return hash.digest("hex");
}

/**
 * @typedef {object} Part
 * @property {string} output A file that shows that the part exists.
 * @property {string} stamp Holds the hash of the source that it was built from.
 * @property {() => string} [hash] For a part that does not depend on the whole source.
 * @property {(hash: string) => Promise<boolean>} build Says whether it succeeded.
 */

/** Which provider has each network address. @type {Part} */
export const PROVIDERS = {
  output: providersFile,
  stamp: path.join(root, "dist", "providers-hash"),
  hash: providersHash,
  async build() {
    await compactProviders();
    return true;
  },
};

/** @type {Part} */
export const COMMAND = {
  output: command,
  stamp: path.join(root, "dist", "command-hash"),
  async build() {
    await bundle("lib/cli/main.ts", command);
    chmodSync(command, 0o755);
    return true;
  },
};

/** The package `gatehouse-client`, its tarball and the browser script. @type {Part} */
export const CLIENT = {
  output: path.join(installedClient, "package.json"),
  stamp: path.join(root, "dist", "client-hash"),
  hash: clientHash,
  build: buildClient,
};

/** @type {Part} */
const WEB_APP = {
  output: path.join(root, ".next", "BUILD_ID"),
  stamp: path.join(root, "dist", "web-app-hash"),
  build(hash) {
    // Webpack, because Turbopack reaches native packages through links that don't survive packing.
    const next = ["node_modules/next/dist/bin/next", "build", "--webpack"];
    return step("building the web app", [process.execPath, ...next], {
      env: {
        NODE_ENV: "production",
        NEXT_TELEMETRY_DISABLED: "1",
        GATEHOUSE_BUILD_ID: hash.slice(0, 20),
        NEXT_SERVER_ACTIONS_ENCRYPTION_KEY: ACTIONS_KEY,
      },
    });
  },
};

/**
 * Builds each part that is missing or stale, or with `force` every one.
 * @param {{ parts?: Part[], force?: boolean }} [options]
 * @returns {Promise<boolean>} Whether they are ready. If not, the reason has been printed.
 */
export async function build({ parts = [PROVIDERS, COMMAND, CLIENT, WEB_APP], force = false } = {}) {
  const source = sourceHash();
  for (const part of parts) {
    const hash = part.hash?.() ?? source;
    const built = [part.output, part.stamp].every(existsSync);
    if (!force && built && readFileSync(part.stamp, "utf8") === hash) continue;
    rmSync(part.stamp, { force: true });
    if (!(await part.build(hash))) return false;
    writeFileSync(part.stamp, hash);
  }
  return true;
}

/** Installs and builds, or ends the process. @param {{ force?: boolean }} [options] @returns {Promise<void>} */
export async function ensureBuilt(options) {
  await ensurePackages();
  // The build never loads the driver, so the two slow steps run side by side.
  const ready = await Promise.all([installSqliteDriver(), build(options)]);
  if (ready.includes(false)) process.exit(1);
}
