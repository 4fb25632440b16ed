import { expect, test } from "vitest";
import { install } from "@/lib/testing/harness";
import { evaluationsLeft, takeEvaluation } from "./evaluation-budget";

test("scans that ask together get what is left of the day's limit, the first ones first", async () => {
  const { services } = await install({ SCAN_DAILY_LIMIT: "5" });
  const take = (n) => Promise.all(Array.from({ length: n }, () => takeEvaluation(services)));
  expect([await take(3), await evaluationsLeft(services)]).toEqual([[true, true, true], 2]);
  expect(await take(4)).toEqual([true, true, false, false]);
  expect([await take(1), await evaluationsLeft(services)]).toEqual([[false], 0]);
});
