// `npm run bench`, or `npm run bench -- NAME…` for some of them.
import { bundle } from "./bundle.mjs";
import { ensureBuilt } from "./prepare.mjs";
import { giveUp, node } from "./run.mjs";

const ALL = ["demo", "detection", "import", "latency", "replay", "rings", "runs", "speed", "soak"];
const HELPERS = ["stripe", "peak-memory", "vitals"];

const chosen = process.argv.length > 2 ? process.argv.slice(2) : ALL;
if (!chosen.every((name) => ALL.includes(name))) giveUp(`the benchmarks are ${ALL.join(", ")}.`);
await ensureBuilt();
for (const name of [...chosen, ...HELPERS])
  await bundle(`bench/${name}.ts`, `dist/bench-${name}.js`);
const results = chosen.map((name) => node([`dist/bench-${name}.js`]));
process.exitCode = results.every(Boolean) ? 0 : 1;
