import { expect, test } from "vitest";
import { headline, measure, SEEDS } from "./fates";

test("the default rules meet their goals on a population that they were not tuned on", async () => {
  const { challenged, reviewed, reusers, sharers } = headline(await measure(SEEDS.report, true));
  expect(challenged).toBeLessThanOrEqual(0.2);
  expect(reviewed).toBeLessThanOrEqual(1);
  expect(Math.min(reusers, sharers)).toBeGreaterThanOrEqual(90);
}, 180_000);
