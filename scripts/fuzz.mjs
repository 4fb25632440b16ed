// `npm run fuzz`: the property tests again, with a new seed and for longer. `-- NAME…` runs the files
// whose path has a name, `--seconds N` is each property's time, and `--seed N` repeats a run.
import { randomInt } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { giveUp, node, root, say } from "./run.mjs";
import { filesIn } from "./sources.mjs";

const { values, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: "string", default: "5" },
    seed: { type: "string", default: String(randomInt(2 ** 31)) },
  },
});
const { seconds, seed } = values;
if (!/^[1-9]\d*$/.test(seconds) || !/^\d+$/.test(seed))
  giveUp("--seconds and --seed each take a whole number, such as 30.");

const files = ["db", "lib", "packages"]
  .flatMap(filesIn)
  .map((file) => file.replaceAll(path.sep, "/"))
  .filter((file) => file.endsWith(".test.ts"))
  .filter((file) => names.length === 0 || names.some((name) => file.includes(name)))
  .filter((file) => readFileSync(path.join(root, file), "utf8").includes("fc.assert("));
if (files.length === 0) giveUp(`No file of property tests has ${names.join(" or ")} in its path.`);

say(`fuzzing with --seed ${seed}, each property for up to ${seconds} s.`);
Object.assign(process.env, { FUZZ_SEED: seed, FUZZ_SECONDS: seconds });
// A test may hold several properties.
const timeout = `--testTimeout=${(60 + 10 * Number(seconds)) * 1000}`;
process.exitCode = node(["node_modules/vitest/vitest.mjs", "run", timeout, ...files]) ? 0 : 1;
