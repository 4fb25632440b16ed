/** Loaded into the command under test. Writes its peak resident memory, in KB, as it ends. */
import { writeFileSync } from "node:fs";

process.on("exit", () => writeFileSync("peak-memory", String(process.resourceUsage().maxRSS)));
