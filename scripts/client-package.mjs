// Builds `gatehouse-client` into dist/client, with each entry point that its package.json exports.
import { createHash } from "node:crypto";
import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { root, step } from "./run.mjs";
import { sourceFiles } from "./sources.mjs";

const SOURCE = path.join(root, "packages", "client");
const DIST = path.join(root, "dist");
const BUILT = path.join(DIST, "client");
const TYPES = path.join(DIST, "client-types");
/** Where the examples and the tests find it, as an app does. */
export const installedClient = path.join(root, "node_modules", "gatehouse-client");

/** The libraries that the browser's files include. */
const INCLUDED = ["@thumbmarkjs/thumbmarkjs", "@stripe/stripe-js"];

/** @param {...string} names @returns {string} */
const read = (...names) => readFileSync(path.join(...names), "utf8");

/** @returns {string} */
export function clientHash() {
  const hash = createHash("sha256");
  for (const file of sourceFiles(["packages", "package-lock.json", "scripts/client-package.mjs"]))
    hash.update(file).update(read(root, file));
  return hash.digest("hex");
}

/** Short lines, since Node prints the whole line of an error that nobody catches. */
const SMALL = { bundle: true, minify: true, lineLimit: 200, target: "es2022" };

/** The browser gets single files, which a page can load without a bundler. @returns {Promise<void>} */
async function bundleForBrowsers() {
  const { build } = await import("esbuild");
  const licences = INCLUDED.map(
    (name) => `${name}\n\n${read(root, "node_modules", name, "LICENSE")}`,
  );
  /** @type {[string, import("esbuild").Format, string][]} */
  const files = [
    ["browser.ts", "esm", path.join(BUILT, "browser.js")],
    ["script.ts", "iife", path.join(DIST, "browser-script.js")],
  ];
  for (const [entry, format, outfile] of files)
    await build({
      ...SMALL,
      entryPoints: [path.join(SOURCE, entry)],
      outfile,
      format,
      banner: { js: `/*! This file includes:\n\n${licences.join("\n")}*/` },
    });
}

/** @param {string[]} modules @param {string[]} commonJs @returns {Promise<void>} */
async function bundleForServers(modules, commonJs) {
  const { build } = await import("esbuild");
  /** @type {import("esbuild").BuildOptions} */
  const shared = { ...SMALL, absWorkingDir: SOURCE, packages: "external" };
  await build({
    ...shared,
    entryPoints: modules.filter((name) => name !== "browser").map((name) => `${name}.ts`),
    outdir: BUILT,
    format: "esm",
    splitting: true,
  });
  // CommonJS has no chunks, so its entry points share their code by requiring each other.
  await build({
    ...shared,
    entryPoints: commonJs.map((name) => ({
      in: name === "browser" ? "browser-commonjs.ts" : `${name}.ts`,
      out: name,
    })),
    outdir: path.join(BUILT, "cjs"),
    format: "cjs",
    platform: "node",
    plugins: [
      {
        name: "entry points",
        setup: (bundler) =>
          bundler.onResolve({ filter: /^\.\/\w+\.js$/ }, ({ path: file, kind }) => {
            if (kind === "dynamic-import") return { path: `.${file}`, external: true };
            return commonJs.includes(path.basename(file, ".js")) ? { external: true } : null;
          }),
      },
    ],
  });
}

/** These declarations, and all that they import. @param {string[]} names @returns {Set<string>} */
function declarationsOf(names) {
  const found = new Set(names);
  for (const name of found)
    for (const [, file = ""] of read(TYPES, `${name}.d.ts`).matchAll(/"(\.\.?\/[^"]+)\.js"/g))
      found.add(path.posix.join(path.posix.dirname(name), file));
  return found;
}

/**
 * Each declaration is kept once. ESM may import those of CommonJS, but not the other way round.
 * @param {string[]} modules @param {string[]} commonJs @returns {void}
 */
function placeDeclarations(modules, commonJs) {
  const shared = declarationsOf(commonJs);
  for (const name of declarationsOf(modules)) {
    const file = `${name}.d.ts`;
    cpSync(path.join(TYPES, file), path.join(BUILT, shared.has(name) ? "cjs" : "", file));
    if (shared.has(name))
      writeFileSync(path.join(BUILT, file), `export * from "./cjs/${name}.js";\n`);
  }
}

/** @returns {Promise<boolean>} Whether it succeeded. */
export async function buildClient() {
  for (const folder of [TYPES, BUILT, installedClient])
    rmSync(folder, { recursive: true, force: true });
  // `npm run typecheck` checks the types.
  const tsc = ["node_modules/typescript/bin/tsc", "-p", SOURCE, "--noCheck"];
  if (!(await step("building the client", [process.execPath, ...tsc]))) return false;
  /** @type {{ import?: string, require?: string }[]} */
  const entries = Object.values(JSON.parse(read(SOURCE, "package.json")).exports);
  const modules = entries.flatMap((entry) => /^\.\/(.+)\.js$/.exec(entry.import ?? "")?.[1] ?? []);
  // Better Auth and Auth.js come only as ESM. Whatever can require them can require our ESM too.
  const commonJs = modules.filter((name) =>
    entries.some((entry) => entry.require === `./cjs/${name}.js`),
  );
  await Promise.all([bundleForBrowsers(), bundleForServers(modules, commonJs)]);
  placeDeclarations(modules, commonJs);
  writeFileSync(path.join(BUILT, "cjs", "package.json"), '{ "type": "commonjs" }\n');
  for (const file of ["package.json", "README.md"])
    cpSync(path.join(SOURCE, file), path.join(BUILT, file));

  // An outer `npm pack --dry-run` or `--pack-destination` would otherwise reach this one.
  const pack = "npm pack ./dist/client --dry-run=false --pack-destination dist";
  if (!(await step("packing the client", [pack], { shell: true }))) return false;
  const { name, version } = JSON.parse(read(SOURCE, "package.json"));
  renameSync(path.join(DIST, `${name}-${version}.tgz`), path.join(DIST, `${name}.tgz`));
  cpSync(BUILT, installedClient, { recursive: true });
  return true;
}
