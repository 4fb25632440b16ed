import { readFileSync, statSync } from "node:fs";

const MAX_BYTES = 1_000_000;

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: "does not exist",
  EACCES: "may not be read by this user",
  // What Docker mounts where the host has no such file.
  EISDIR: "is a folder",
};

/** Windows tools write UTF-16, mostly behind a byte-order mark. */
function encodingOf([first, second]: Buffer): string {
  if (first === 0xfe || first === 0) return "utf-16be";
  return first === 0xff || second === 0 ? "utf-16le" : "utf-8";
}

/** A file that holds settings. A problem completes "The file …". */
export function readTextFile(file: string): { text: string } | { problem: string } {
  try {
    const stats = statSync(file);
    // A device may never end.
    const bytes = stats.isCharacterDevice()
      ? Buffer.of()
      : stats.size <= MAX_BYTES && readFileSync(file);
    if (!bytes) return { problem: "is too large to hold settings" };
    return { text: new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n") };
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    return { problem: CAUSES[code] ?? `can't be read (${code})` };
  }
}
