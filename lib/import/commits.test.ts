import { expect, test } from "vitest";
import { sleep } from "@/lib/platform/time";
import { install } from "@/lib/testing/harness";
import { Commits } from "./commits";

test("commits that are slow whatever their size do not dwindle", async () => {
  const { services } = await install();
  const items = [...Array(400).keys()];
  const batches = [];
  const slowly = (_tx, batch) => sleep(60).then(() => batch);
  for await (const batch of new Commits(services).of(items, slowly)) batches.push(batch);
  expect(batches.flat()).toEqual(items);
  expect(Math.max(...batches.map(({ length }) => length))).toBe(100);
});
