import { expect, test } from "vitest";
import { formatMoney, roundUp } from "./money";

test.each([
  [4200, "usd", "$42.00"],
  [4200, "jpy", "¥4,200"],
  [4200, "isk", "ISK 42"],
  [4200, "ugx", "UGX 42"],
  [4250, "huf", "HUF 42.50"],
  [4200, "kwd", "KWD 4.200"],
])("%i %s reads %s", (amount, currency, text) => {
  expect(formatMoney({ amount, currency }).replace(/\s/, " ")).toBe(text);
});

test("an amount is rounded up to one that Stripe can charge", () => {
  expect(["usd", "isk", "kwd"].map((currency) => roundUp(1051.5, currency))).toEqual([
    1052, 1100, 1060,
  ]);
});
