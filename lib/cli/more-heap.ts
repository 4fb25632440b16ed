import { spawn } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import { totalmem } from "node:os";
import { getHeapStatistics, setFlagsFromString } from "node:v8";

/** The most heap that a byte of the file can take, when every row is a new account. */
const HEAP_PER_BYTE = 24;

/** V8 lets a large heap grow to four times what is in use before it collects. */
export const collectGarbageSooner = (): void => setFlagsFromString("--heap-growing-percent=30");

/** Node caps its heap far below a machine's memory. Says whether a process with a higher cap did the work. */
export async function ranWithMoreHeap(file: string): Promise<boolean> {
  // The channel closes however the first process ends, so that killing it stops the work.
  if (process.connected) process.once("disconnect", () => process.exit(1));
  const needed = (statSync(file, { throwIfNoEntry: false })?.size ?? 0) * HEAP_PER_BYTE;
  const offered = Math.min(
    needed,
    0.8 * Math.min(totalmem(), process.constrainedMemory() || Infinity),
  );
  const isCapped = process.execArgv.some((flag) => flag.startsWith("--max-old-space-size"));
  if (isCapped || offered <= getHeapStatistics().heap_size_limit) return false;
  const cap = `--max-old-space-size=${Math.ceil(offered / 2 ** 20)}`;
  const args = [...process.execArgv, cap, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { stdio: ["inherit", "inherit", "inherit", "ipc"] });
  await once(child, "exit");
  process.exitCode = child.exitCode ?? 1;
  return true;
}
