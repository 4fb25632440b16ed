import { defineConfig } from "vitest/config";
import { packageRoot } from "../package-root.ts";

export default defineConfig({
  root: packageRoot,
  resolve: { alias: { "@": packageRoot } },
  test: {
    include: ["{bench,db,lib}/**/*.test.ts"],
    setupFiles: ["lib/testing/setup.ts"],
    testTimeout: 60_000,
    hookTimeout: 30_000,
    maxWorkers: 2,
    expect: { poll: { timeout: 20_000 } },
  },
});
