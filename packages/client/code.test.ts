import fc from "fast-check";
import { expect, test } from "vitest";
import { cleanCode } from "./code";

/** The ten digits of each decimal system that ICU knows, which is no source of the reader's. */
const SYSTEMS = Intl.supportedValuesOf("numberingSystem")
  .map((system) => new Intl.NumberFormat(`en-u-nu-${system}`))
  .map((format) => Array.from({ length: 10 }, (_, digit) => format.format(digit)))
  .filter((digits) => /^\p{Nd}$/u.test(digits[1]));

const BETWEEN = [
  ..." \t\r\n\u0085\u00a0\u2007\u2009\u202f\u3000\u2028",
  ..."-\u2010\u2011–—−－ーｰ.,_/·•・|\"'“”()*",
  ..."\u00ad\u034f\u061c\u180e\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u202e\u2060\u2066\u2069",
  ..."\u2800\u3164\ufe0f\ufeff",
];

test.each([
  "482-913",
  " 482 913\r\n",
  "４８２９１３",
  "４８２ー９１３",
  "٤٨٢٩١٣",
  "\u200f۴۸۲ ۹۱۳\u200f",
  "४८२९१३",
  "๔๘๒๙๑๓",
  "\u202a482913\u202c",
  "4\u200c8\u200c2\u200c9\u200c1\u200c3",
  "“482913”.",
])("%j is 482913", (typed) => expect(cleanCode(typed)).toBe("482913"));

test.each([
  "48291³",
  "4829⑬",
  "4829⅓",
  "4829l3",
  "482913¹",
  "code 482913",
  "4829134",
  "482\u0000913",
])("%j is not", (typed) => expect(cleanCode(typed)).not.toBe("482913"));

test("a recovery code is read in either case and width", () => {
  expect(cleanCode("ＡＢＣ２３４–Def567\u200b")).toBe("abc234def567");
});

test("every decimal system's digits have their values", () => {
  expect(SYSTEMS.length).toBeGreaterThan(60);
  for (const digits of SYSTEMS) expect(cleanCode(digits.join(""))).toBe("0123456789");
});

test("a code survives any digits, with anything that separates them", () => {
  const gap = fc.string({ unit: fc.constantFrom(...BETWEEN), maxLength: 3 });
  const digit = fc.tuple(fc.nat(9), fc.constantFrom(...SYSTEMS), gap);
  fc.assert(
    fc.property(gap, fc.array(digit, { minLength: 6, maxLength: 6 }), (start, digits) => {
      const typed = start + digits.map(([value, system, after]) => system[value] + after).join("");
      expect(cleanCode(typed)).toBe(digits.map(([value]) => value).join(""));
    }),
  );
});

test("whatever is typed, no digit is made up or lost, and reading again changes nothing", () => {
  const unit = fc.oneof(
    fc.string({ unit: "binary", maxLength: 1 }),
    fc.constantFrom(...BETWEEN, ..."²½①⑫⒈㍘Ⅳ〇", ...SYSTEMS.flat()),
  );
  fc.assert(
    fc.property(fc.string({ unit }), (typed) => {
      const code = cleanCode(typed);
      expect(code.match(/\d/g)?.length).toBe(typed.match(/\p{Nd}/gu)?.length);
      expect(cleanCode(code)).toBe(code);
    }),
  );
});
