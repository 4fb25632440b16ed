import nextVitals from "eslint-config-next/core-web-vitals";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

const TESTS = ["**/*.test.ts", "e2e/**", "lib/testing/**"];

const ENTRY = ["app", "components", "lib/cli"];
const DOMAIN = [
  "lib/gate",
  "lib/billing",
  "lib/review",
  "lib/auth",
  "lib/api",
  "lib/events",
  "lib/evidence",
  "lib/lists",
  "lib/replay",
  "lib/health",
];
const BASE = ["lib/stripe", "lib/jobs", "lib/mail", "lib/csv", "db"];

/** Imports point down. Each folder is listed with the folders that it may not import. */
const FORBIDDEN = [
  [["app"], ["lib/cli", "lib/simulator", "lib/stripe", "db"]],
  [["components"], ["app", "lib/cli", "lib/simulator"]],
  [["lib/cli"], ["app", "components"]],
  [DOMAIN, [...ENTRY, "lib/simulator"]],
  [BASE, [...ENTRY, ...DOMAIN, "lib/simulator"]],
  [
    ["lib/risk", "lib/simulator"],
    [...ENTRY, ...DOMAIN, ...BASE],
  ],
  [["lib/risk"], ["lib/simulator", "lib/config.ts", "lib/services.ts"]],
  [["lib/config.ts"], [...ENTRY, ...DOMAIN, ...BASE, "lib/risk", "lib/simulator"]],
  [
    [...ENTRY, ...DOMAIN, ...BASE, "lib/risk", "lib/simulator"],
    ["lib/testing", "e2e"],
  ],
];

const STRIPE_SDK = { name: "stripe", message: "Only lib/stripe talks to the SDK." };
const DRIZZLE = { group: ["drizzle-orm", "drizzle-orm/*"], message: "Every query lives in db/." };
// Types don't catch this: `scrollIntoView` is declared void, and newer browsers return a promise.
const EFFECT_WITH_A_VALUE = {
  selector:
    "CallExpression[callee.name=/^use\\w*Effect$/] > ArrowFunctionExpression[expression=true]",
  message: "React takes what an effect returns for its clean-up. Give it a body in braces.",
};

export default defineConfig([
  globalIgnores([".next", "dist", "data", "test-results", "next-env.d.ts"]),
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
      "import/no-restricted-paths": [
        "error",
        { zones: FORBIDDEN.map(([target, from]) => ({ target, from })) },
      ],
      "no-restricted-imports": ["error", { paths: [STRIPE_SDK], patterns: [DRIZZLE] }],
      "no-restricted-syntax": ["error", EFFECT_WITH_A_VALUE],
      "no-restricted-properties": [
        "error",
        { object: "process", property: "env", message: "Settings come from lib/config.ts." },
      ],
    },
  },
  {
    files: ["lib/stripe/**"],
    rules: { "no-restricted-imports": ["error", { patterns: [DRIZZLE] }] },
  },
  { files: ["db/**"], rules: { "no-restricted-imports": ["error", { paths: [STRIPE_SDK] }] } },
  { files: ["lib/config.ts"], rules: { "no-restricted-properties": "off" } },
  {
    files: ["lib/client/**"],
    ignores: TESTS,
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              group: ["@/*", "../*", "node:*"],
              message: "The client imports nothing of the server.",
            },
          ],
        },
      ],
    },
  },
  // Next requires a server action to be async, whether or not it waits for anything.
  { files: ["app/**/*actions.ts"], rules: { "@typescript-eslint/require-await": "off" } },
]);
