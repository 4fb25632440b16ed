import { readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { expect, test } from "vitest";
import { parseConfig } from "./config";
import { SETTING_NAMES } from "./settings/schema";

const example = readFileSync(".env.example", "utf8");
const lines = [...example.matchAll(/^# ([A-Z][A-Z\d_]*)=(.*)$/gm)];

test(".env.example has every setting once, and nothing else", () => {
  expect(lines.map(([, name]) => name).sort()).toEqual([...SETTING_NAMES].sort());
});

test("the values that it shows are the defaults", () => {
  const shown = Object.fromEntries(lines.map(([, name, value]) => [name, value]));
  expect(parseConfig(shown)).toEqual(parseConfig({ STRIPE_SECRET_KEY: "" }));
});

test("a copy of it sets nothing until a line is uncommented", () => {
  expect(parseEnv(example)).toEqual({});
});
