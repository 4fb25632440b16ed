import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "@/lib/platform/package-root";
import { EXCERPTS } from "./excerpts";

const unindented = (text) => `\n${text.replace(/^ +/gm, "")}\n`;

test.each(Object.entries(EXCERPTS))("the stage shows the real lines for %s", (_, excerpt) => {
  const source = readFileSync(path.join(packageRoot, excerpt.file), "utf8");
  expect(
    unindented(source).includes(unindented(excerpt.code)),
    `${excerpt.file} no longer has these lines. Copy its new ones into excerpts.ts:\n${excerpt.code}`,
  ).toBe(true);
});
