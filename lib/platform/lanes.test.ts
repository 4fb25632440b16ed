import { expect, test } from "vitest";
import { inLanes } from "./lanes";
import { sleep } from "./time";

test("only so many works run at once, and one that fails holds up none", async () => {
  const inLane = inLanes(3);
  let [running, most] = [0, 0];
  const work = async (n) => {
    most = Math.max(most, ++running);
    await sleep(1);
    running -= 1;
    if (n === 1) throw new Error("One fails");
    return n;
  };
  const results = await Promise.allSettled([...Array(7).keys()].map((n) => inLane(() => work(n))));
  expect(results.map(({ value }) => value)).toEqual([0, undefined, 2, 3, 4, 5, 6]);
  expect(most).toBe(3);
});
