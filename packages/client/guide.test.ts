import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "@/lib/platform/package-root";

const read = (...names) => readFileSync(path.join(packageRoot, ...names), "utf8");
/** The imports, the plugins and the script. */
const partsOf = (code) =>
  new Set(code.match(/^import .*"gatehouse-client.*|gatehouse\w*\(\)|<script .*gatehouse.*/gm));

test.each([
  ["Auth.js", ["authjs/auth.ts", "authjs/app/page.tsx"]],
  ["Better Auth", ["better-auth/auth.mjs", "better-auth/auth-client.mjs"]],
])(
  "the guide's diff for %s adds at most 15 lines, with all that protects the example",
  (name, files) => {
    const [, diff] = /```diff\n(.*?)```/s.exec(
      read("docs/integrate.md").split(`\n## ${name}\n`)[1],
    );
    const added = diff.match(/(?<=^\+)(?!\+\+ ).*/gm);
    expect(added.length).toBeLessThanOrEqual(15);
    const protecting = partsOf(files.map((file) => read("examples", file)).join(""));
    expect(protecting.size).toBeGreaterThan(1);
    expect(partsOf(added.join("\n"))).toEqual(protecting);
  },
);
