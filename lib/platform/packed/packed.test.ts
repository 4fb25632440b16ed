import fc from "fast-check";
import { expect, test } from "vitest";
import { JsonColumn, NumberByText, TextColumn, TextSet } from "./collections";
import { Column } from "./column";
import { Texts } from "./texts";

test("a column keeps numbers far apart, and has 0 wherever none was set", () => {
  const column = new Column(Float64Array);
  const indexes = [0, 16_383, 16_384, 9_999_999];
  for (const index of indexes) column.set(index, index + 0.5);
  expect(indexes.map((index) => column.get(index))).toEqual(indexes.map((index) => index + 0.5));
  column.set(16_384, 0);
  expect([1, 16_384, 5_000_000, 20_000_000].map((index) => column.get(index))).toEqual([
    0, 0, 0, 0,
  ]);
});

test("a chain is followed to its end, or as far as is asked", () => {
  const older = new Column();
  older.set(9, 4);
  older.set(4, 2);
  expect([older.chain(9), older.chain(9, 2), older.chain(0)]).toEqual([[9, 4, 2], [9, 4], []]);
});

test("texts are numbered as a Map would number them, and come back as they were", () => {
  const odd = ["", "\0", "\ufeffada", "half \ud83d", "\ude00 a pair", "x".repeat(100_000)];
  const given = [
    ...odd,
    ...fc.sample(fc.string({ unit: "binary", maxLength: 6 }), { numRuns: 3000, seed: 1 }),
    // More than are kept unpacked, and each comes again much later.
    ...Array.from({ length: 60_000 }, (_, n) => `user${n % 40_000}@example.com`),
    ...odd,
  ];
  const [texts, expected] = [new Texts(), new Map()];
  const wrong = given.filter((text) => {
    const before = expected.get(text) ?? 0;
    expected.set(text, before || expected.size + 1);
    return texts.find(text) !== before || texts.idOf(text) !== expected.get(text);
  });
  expect(wrong).toEqual([]);
  expect([...expected].filter(([text, id]) => texts.text(id) !== text)).toEqual([]);
});

test("a column tells null from the empty text", () => {
  const column = new TextColumn();
  column.set(0, "");
  column.set(1, null);
  expect([0, 1, 2].map((index) => column.get(index))).toEqual(["", null, null]);
});

test("collections that share their texts don't share their entries", () => {
  const texts = new Texts();
  const [set, numbers] = [new TextSet(texts), new NumberByText(texts)];
  set.add("ada");
  numbers.set("grace", 7);
  const names = ["ada", "grace", "nobody"];
  expect(names.map((name) => set.has(name))).toEqual([true, false, false]);
  expect(names.map((name) => numbers.get(name))).toEqual([0, 7, 0]);
});

test("equal objects are kept once", () => {
  const column = new JsonColumn();
  for (const [index, name] of ["Oslo", "Lima", "Oslo"].entries()) column.set(index, { name });
  expect(column.get(1)).toEqual({ name: "Lima" });
  expect(column.get(2)).toBe(column.get(0));
});
