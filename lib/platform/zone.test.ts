import { expect, test } from "vitest";
import { readZone } from "./zone";

test("a zone's name is taken in any case, and anything else is UTC", () => {
  expect(["europe/berlin", "Etc/GMT+8"].map((name) => readZone(name))).toEqual([
    "Europe/Berlin",
    "Etc/GMT+8",
  ]);
  for (const name of [undefined, "", "Mars/Olympus", "+05:07", "<b>"])
    expect(readZone(name)).toBe("UTC");
});
