// Keeps the project's folder out of all that a browser sees of the build, so that servers built in
// different folders take each other's forms and have each other's scripts. lib/server/builds.test.ts guards it.
import { createHash } from "node:crypto";
import path from "node:path";

const ACTION_IDS = path.join(import.meta.dirname, "action-ids.mjs");

/** @typedef {string | { loader?: string }} Loader */
/** @typedef {{ use?: Loader | Loader[], oneOf?: Rule[] }} Rule */
/** @typedef {{ identifier(): string }} Module */
/**
 * @template Value
 * @typedef {{ tap(name: string, listener: (value: Value) => void): void }} Hook
 */
/**
 * @typedef {object} Compilation
 * @property {{ beforeModuleIds: Hook<Iterable<Module>> }} hooks
 * @property {{ setModuleId(module: Module, id: string): void }} chunkGraph
 */
/** @typedef {{ context: string, hooks: { compilation: Hook<Compilation> } }} Compiler */
/** @typedef {{ module: { rules: Rule[] }, plugins: unknown[] }} WebpackConfig */

/** @param {Loader} use @returns {boolean} */
const isCompiler = (use) => typeof use === "object" && use.loader === "next-swc-loader";

/** Loaders run from last to first. @param {Rule} rule @returns {Rule} */
function withActionIds(rule) {
  if (rule.oneOf) return { ...rule, oneOf: rule.oneOf.map(withActionIds) };
  const loaders = [rule.use ?? []].flat();
  if (!loaders.some(isCompiler)) return rule;
  return { ...rule, use: loaders.flatMap((use) => (isCompiler(use) ? [ACTION_IDS, use] : [use])) };
}

/**
 * Each page's script has a module whose name lists absolute paths, as JSON in a query. Webpack would
 * make the module's id from that name, and the script's file name from the id.
 * @param {Compiler} compiler @returns {void}
 */
function nameEntryModules({ context, hooks }) {
  const encoded = encodeURIComponent(JSON.stringify(context + path.sep).slice(1, -1));
  hooks.compilation.tap("gatehouse", (compilation) =>
    compilation.hooks.beforeModuleIds.tap("gatehouse", (modules) => {
      for (const each of modules) {
        const [, query] = each.identifier().split("next-flight-client-entry-loader.js?");
        if (query === undefined) continue;
        const hash = createHash("sha1").update(query.replaceAll(encoded, "")).digest("hex");
        compilation.chunkGraph.setModuleId(each, `entry-${hash.slice(0, 10)}`);
      }
    }),
  );
}

/** @param {WebpackConfig} config @param {{ isServer: boolean }} build @returns {WebpackConfig} */
export function portable(config, { isServer }) {
  config.module.rules = config.module.rules.map(withActionIds);
  if (!isServer) config.plugins.push({ apply: nameEntryModules });
  return config;
}
