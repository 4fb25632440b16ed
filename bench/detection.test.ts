import { expect, test } from "vitest";
import {
  FIGURES,
  isHonest,
  isSharedByFour,
  isStarved,
  isTracedFarm,
  reusesSomething,
} from "./detection-figures";
import { measure, SEEDS } from "./fates";
import { populate } from "./population";

// These floors lie just below the figures of docs/detection.md, so that a change to a rule can't lose them unseen.
test("the default rules keep their figures on a population that they were not tuned on", async () => {
  const fates = await measure(populate(SEEDS.report), false);
  const [honest, farms] = [fates.filter(isHonest), fates.filter(isTracedFarm)];
  expect(FIGURES.withheld(honest)).toBeLessThanOrEqual(0.5);
  expect(FIGURES.challenged(honest)).toBeLessThanOrEqual(0.1);
  expect(FIGURES.withCase(honest)).toBeLessThanOrEqual(1);
  expect(FIGURES.caught(fates.filter(isSharedByFour))).toBeGreaterThanOrEqual(99);
  expect(FIGURES.caught(fates.filter(reusesSomething))).toBeGreaterThanOrEqual(95);
  expect(farms.filter(isStarved).length / farms.length).toBeGreaterThanOrEqual(0.96);
}, 400_000);
