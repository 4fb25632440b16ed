// `npm run bench`
import { bundle, ensureBuilt, node } from "./prepare.mjs";

await ensureBuilt();
for (const name of ["runs", "stripe", "peak-memory"])
  await bundle(`bench/${name}.ts`, `dist/bench-${name}.js`);
process.exitCode = node(["dist/bench-runs.js"], { stdio: "inherit" }) ? 0 : 1;
