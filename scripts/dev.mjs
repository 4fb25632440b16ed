// `npm run dev`: Gatehouse with hot reload. `npm run dev -- COMMAND` runs a command from the source.
// Next reloads the pages. The API, the worker and the simulator live outside Next, so each edit
// bundles them again and restarts them in this process, while Next and the port stay as they are.
import { rmSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { bundle } from "./bundle.mjs";
import { ensureInstalled } from "./install.mjs";
import { build, CLIENT, PROVIDERS } from "./prepare.mjs";
import { giveUp, root, say } from "./run.mjs";
import { onChange } from "./watch.mjs";

// Named for this process, so that two of them in one checkout don't load each other's bundle.
const outfile = path.join(root, "dist", "dev", `${process.pid}.js`);
let loads = 0;
/** Node would import these only with an attribute. Named by their path, they go into the bundle. */
const JSON_PACKAGES = { "email-providers": path.join(root, "node_modules", "email-providers") };

/** @param {string} entry @returns {Promise<unknown>} */
async function load(entry) {
  // Packages stay outside the bundle, so Node loads them once and not at every edit.
  await bundle(entry, outfile, {
    packages: "external",
    alias: JSON_PACKAGES,
    sourcemap: "inline",
    logLevel: "silent",
  });
  // Node never loads the same URL twice.
  return import(`${pathToFileURL(outfile).href}?${loads++}`);
}

/** @typedef {typeof import("../lib/cli/dev")} Dev */
/** @returns {Promise<Dev>} */
const loadServer = () => /** @type {Promise<Dev>} */ (load("lib/cli/dev.ts"));

/** @param {unknown} error @returns {string} */
function describe(error) {
  if (!(error instanceof Error)) return String(error);
  // A wrong setting and esbuild's list of errors each say where to look.
  const plain = error.name === "UsageError" || "errors" in error;
  return plain ? error.message : (error.stack ?? error.message);
}

/** @returns {Promise<never>} */
async function serve() {
  const session = await (await loadServer()).openSession();
  let greeted = false;
  let stop = session.web.close;

  await onChange(["lib", "db", "packages"], session.signal, async () => {
    const started = performance.now();
    try {
      // Requests wait from here on, so none that follows an edit meets the old code.
      await stop();
      const running = await (await loadServer()).start(session);
      stop = running.stop;
      if (greeted) say(`reloaded in ${Math.round(performance.now() - started)} ms.`);
      else process.stdout.write(running.greeting);
      greeted = true;
    } catch (error) {
      stop = session.web.close;
      say(describe(error));
      session.web.showError("Gatehouse could not start. The terminal of `npm run dev` says why.\n");
    }
  });
  await stop();
  // Next keeps timers of its own, so the process would not end by itself.
  process.exit();
}

await ensureInstalled();
await build({ parts: [PROVIDERS, CLIENT] });
process.setSourceMapsEnabled(true);
process.on("exit", () => rmSync(outfile, { force: true }));
const work = process.argv.length > 2 ? load("lib/cli/main.ts") : serve();
await work.catch((error) => giveUp(describe(error)));
