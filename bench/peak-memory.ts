/** Loaded into the command under test. Writes its peak resident memory, in KB, as it ends. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";

process.on("exit", () => {
  // A command that handed its work to a child ends after it, and is the smaller of the two.
  const child = existsSync("peak-memory") ? Number(readFileSync("peak-memory", "utf8")) : 0;
  writeFileSync("peak-memory", String(Math.max(child, process.resourceUsage().maxRSS)));
});
