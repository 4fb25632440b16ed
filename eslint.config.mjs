import nextVitals from "eslint-config-next/core-web-vitals";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

const TESTS = ["**/*.test.ts", "e2e/**", "playwright.config.ts", "lib/testing/**"];

const STRIPE_SDK = { name: "stripe", message: "Only lib/stripe talks to the SDK." };
const DRIZZLE = { group: ["drizzle-orm", "drizzle-orm/*"], message: "Every query lives in db/." };
// Types don't catch this: `scrollIntoView` is declared void, and newer browsers return a promise.
const EFFECT_WITH_A_VALUE = {
  selector:
    "CallExpression[callee.name=/^use\\w*Effect$/] > ArrowFunctionExpression[expression=true]",
  message: "React takes what an effect returns for its clean-up. Give it a body in braces.",
};

export default defineConfig([
  globalIgnores(["**/.next", "dist", "data", "test-results", "**/next-env.d.ts"]),
  nextVitals,
  tseslint.configs.recommended,
  { linterOptions: { reportUnusedDisableDirectives: "error" } },
  {
    files: ["**/*.{ts,tsx}"],
    ignores: TESTS,
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
      "no-restricted-imports": ["error", { paths: [STRIPE_SDK], patterns: [DRIZZLE] }],
      "no-restricted-syntax": ["error", EFFECT_WITH_A_VALUE],
      "no-restricted-properties": [
        "error",
        {
          object: "process",
          property: "env",
          message: "Settings come from lib/platform/config.ts.",
        },
      ],
    },
  },
  {
    files: ["lib/stripe/**"],
    rules: { "no-restricted-imports": ["error", { patterns: [DRIZZLE] }] },
  },
  // The queries that fill and sample the benchmarks' data are no part of the product.
  {
    files: ["db/**", "bench/**"],
    rules: { "no-restricted-imports": ["error", { paths: [STRIPE_SDK] }] },
  },
  {
    files: ["lib/platform/settings/environment.ts", "examples/**"],
    rules: { "no-restricted-properties": "off" },
  },
  {
    files: ["packages/client/**"],
    ignores: TESTS,
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              group: ["@/*", "../../*", "node:*"],
              message: "The client imports nothing of the server.",
            },
          ],
        },
      ],
    },
  },
  // The example's own tsconfig.json finds the client only once it is built. The root's reads its source.
  {
    files: ["examples/authjs/**/*.{ts,tsx}"],
    languageOptions: { parserOptions: { projectService: false, project: "tsconfig.json" } },
  },
  // Next requires a server action to be async, whether or not it waits for anything.
  { files: ["app/**/*actions.ts"], rules: { "@typescript-eslint/require-await": "off" } },
]);
