/** Measures `gatehouse replay`, as built, on files made from the simulated population. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { ROWS_IN_COPY, writeHistory, type Columns } from "./history-file";
import { built, machine, report, say } from "./report";

/** Other benchmarks' options are handed to this one too. */
const { values } = parseArgs({ options: { "at-limit": { type: "boolean" } }, strict: false });
const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-bench-"));

/** Reports the peak memory against its limit, and returns the seconds that it took. */
function measure(rows: number, columns: Columns, limitMb: number): number {
  const file = path.join(folder, "attempts.csv");
  writeHistory(file, rows / ROWS_IN_COPY, columns);
  const began = performance.now();
  const args = [
    "--import",
    pathToFileURL(built("bench-peak-memory.js")).href,
    built("gatehouse.js"),
    "replay",
    file,
    "--json",
  ];
  const { status, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    env: { NODE_ENV: "production" },
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  const seconds = (performance.now() - began) / 1000;
  const peakFile = path.join(folder, "peak-memory");
  const peakMb = Number(readFileSync(peakFile, "utf8")) / 1024;
  rmSync(peakFile);
  report(
    `Replay's peak memory, ${rows.toLocaleString("en-US")} rows with ${columns} columns`,
    `${peakMb.toFixed(0)} MB (${seconds.toFixed(0)} s)`,
    peakMb <= limitMb,
  );
  return seconds;
}

try {
  say(`The people are simulated. ${machine}.`);
  const [small, large] = [measure(100_000, "six", 500), measure(1_000_000, "six", 500)];
  const rates = `${Math.round(1e6 / large)} and ${Math.round(1e5 / small)} rows a second`;
  report(
    "Replay's time, 1,000,000 rows against 100,000",
    `${(large / small).toFixed(1)} times (${rates})`,
    large / small <= 10,
  );
  measure(1_000_000, "all", 500);
  if (values["at-limit"]) measure(5_000_000, "six", 2000);
} finally {
  rmSync(folder, { recursive: true });
}
