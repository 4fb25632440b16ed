import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, onTestFinished } from "vitest";
import { parseConfig } from "@/lib/platform/config";
import { UsageError } from "@/lib/platform/usage-error";

/** A folder for one test, and a function that writes a file there and returns its path. */
export function scratchFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  function write(name, content) {
    writeFileSync(path.join(folder, name), content);
    return path.join(folder, name);
  }
  return { folder, write };
}

/** `{ config }`, or `{ refusal }` with the message. Any other error fails the test. */
export function tryConfig(settings) {
  try {
    return { config: parseConfig(settings) };
  } catch (error) {
    expect(error).toBeInstanceOf(UsageError);
    return { refusal: error.message };
  }
}
