// `npm run bench`, or `npm run bench -- NAME…` for some of them. Options, such as `--attempts=N`, are handed on.
import { bundle } from "./bundle.mjs";
import { ensureBuilt } from "./prepare.mjs";
import { giveUp, node } from "./run.mjs";

const ALL = [
  "demo",
  "detection",
  "import",
  "latency",
  "replay",
  "rings",
  "runs",
  "scale",
  "speed",
  "soak",
];
const HELPERS = ["stripe", "peak-memory", "vitals"];

const options = process.argv.slice(2).filter((word) => word.startsWith("--"));
const named = process.argv.slice(2).filter((word) => !options.includes(word));
const chosen = named.length > 0 ? named : ALL;
if (!chosen.every((name) => ALL.includes(name))) giveUp(`the benchmarks are ${ALL.join(", ")}.`);
await ensureBuilt();
for (const name of [...chosen, ...HELPERS])
  await bundle(`bench/${name}.ts`, `dist/bench-${name}.js`);
const results = chosen.map((name) => node([`dist/bench-${name}.js`, ...options]));
process.exitCode = results.every(Boolean) ? 0 : 1;
