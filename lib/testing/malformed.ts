import fc from "fast-check";

const AWKWARD = [
  ...["", " ", "\0", "\r\n", "\ud800", "\udfff", "\ufeff", "\u202e", "\u200b", "\uffff"],
  ...["İ", "ß", "\u212a", "ﷺ", "👩‍👩‍👧", "１２３４５６", "e\u0301"],
  ...["%", "%00", "%ff", "'", '"', "\\", "../", "[]", "<b>", "__proto__", "constructor", "null"],
];

const awkward = fc.constantFrom(...AWKWARD);

/** Text that breaks encoders, parsers and stores. The longest still fits into a request. */
export const oddText = fc.oneof(
  { weight: 3, arbitrary: awkward },
  fc.string({ unit: "binary" }),
  fc.string({ unit: fc.integer({ min: 0, max: 0xffff }).map((unit) => String.fromCharCode(unit)) }),
  fc
    .tuple(
      fc.constantFrom("a", "a.", "-", "@", " ", "9", "\u0301", "🔑"),
      fc.constantFrom(255, 257, 15_000),
    )
    .map(([unit, times]) => unit.repeat(times)),
);

/** A good text with something odd inside, which gets further than noise does. */
export const spoilt = (good) =>
  fc
    .tuple(fc.nat(good.length), oddText)
    .map(([at, odd]) => good.slice(0, at) + odd + good.slice(at));

/** Any JSON value, or undefined for a field that is left out. */
export const oddValue = fc.oneof(
  fc.constantFrom(undefined, null, true, false, [], {}, [null], { toString: null }),
  fc.constantFrom(
    0,
    -1,
    0.5,
    101,
    2 ** 31,
    Number.MAX_SAFE_INTEGER,
    -Number.MAX_SAFE_INTEGER,
    1e308,
  ),
  oddText,
  fc.jsonValue({ maxDepth: 2 }),
);

const fieldsIn = (value, above = []) =>
  Object.entries(value && typeof value === "object" ? value : {}).flatMap(([key, inner]) => [
    { path: [...above, key], old: inner },
    ...fieldsIn(inner, [...above, key]),
  ]);

/** `{ path, value }` for one field of a good value, at any depth. */
export const changeTo = (good, wanted = () => true) =>
  fc
    .constantFrom(...fieldsIn(good).filter(({ path }) => wanted(path.join("."))))
    .chain(({ path, old }) =>
      fc.record({
        path: fc.constant(path),
        value: typeof old === "string" ? fc.oneof(oddValue, spoilt(old)) : oddValue,
      }),
    );

export function changed(good, { path, value }) {
  const copy = structuredClone(good);
  path.slice(0, -1).reduce((parent, key) => parent[key], copy)[path.at(-1)] = value;
  return copy;
}
