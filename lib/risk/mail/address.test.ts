import { dictionary } from "@zxcvbn-ts/language-common";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "@/lib/platform/random";
import { readAddress } from "./address";

test.each([
  [
    "lena4k2p@qx7vd.farm-one.example",
    { domain: "farm-one.example", kind: "private", style: "random", madeUpSubdomain: true },
  ],
  ["maple.ops7@gmail.com", { kind: "public", style: "numbered", stem: "mapleops#", digits: "7" }],
  [
    "Ada.Lovelace+shop@mail.acme.co.uk",
    { name: "ada.lovelace", domain: "acme.co.uk", kind: "private", style: "plain" },
  ],
  ["s2041177@student.rmit.edu.au", { style: "id", academic: true, madeUpSubdomain: false }],
  ["839201745@qq.com", { kind: "public", style: "id" }],
  ["x@yahoo.co.jp", { kind: "public", domain: "yahoo.co.jp" }],
  ["k7w2zq9d4m@privaterelay.appleid.com", { kind: "relay" }],
  ["zhangxiaoqiu@163.com", { style: "plain" }],
  ["krzysztof.wojciechowski@wp.pl", { style: "plain" }],
  ["ümit@bücher.example", { domain: "xn--bcher-kva.example", style: "plain" }],
])("%s", (email, read) => expect(readAddress(email)).toMatchObject(read));

const shareRandom = (names) =>
  names.filter((name) => readAddress(`${name}@gmail.com`).style === "random").length / names.length;

test("few pairs of words pass for random, and few random letters for words", () => {
  // The table of letter pairs was not counted from this list.
  const words = dictionary["diceware-common"];
  const random = new Random(1);
  const some = (make) => Array.from({ length: 2000 }, make);
  const letter = () => random.pick([..."abcdefghijklmnopqrstuvwxyz"]);
  expect(shareRandom(some(() => random.pick(words) + random.pick(words)))).toBeLessThan(0.03);
  expect(shareRandom(some(() => Array.from({ length: 10 }, letter).join("")))).toBeGreaterThan(
    0.85,
  );
});

test("any text can be read", () => {
  fc.assert(
    fc.property(
      fc.string({ unit: "binary", maxLength: 254 }),
      (text) => typeof readAddress(text).domain === "string",
    ),
  );
});
