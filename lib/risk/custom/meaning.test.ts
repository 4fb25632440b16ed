/** Each expression is made together with the value that CEL's definition gives it. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "./expression";
import { valuesOf } from "./fields";

const VALUES = valuesOf({
  occasion: "login",
  email: null,
  visit: { at: 0 },
  findings: [],
  metadata: { empty: "", seats: "12", half: 2.5, name: "😀Zoë" },
});

/** An error or an unknown, which only && and || can get past. */
const FAILS = undefined;

/** A higher `level` binds more tightly. Brackets are written only where they are needed. */
const made = (text, value, level = 9) => ({ text, value, level });
const within = (level, part) => (part.level < level ? `(${part.text})` : part.text);
const strictly = (parts, work) =>
  parts.some(({ value }) => value === FAILS) ? FAILS : work(...parts.map(({ value }) => value));

const infix = (side, level, operators) =>
  fc
    .tuple(side, fc.constantFrom(...Object.keys(operators)), side)
    .map(([a, sign, b]) =>
      made(
        `${within(level, a)} ${sign} ${within(level + 1, b)}`,
        strictly([a, b], operators[sign]),
        level,
      ),
    );
const logic = (side, level, sign, decides) =>
  fc.tuple(side, side).map(([a, b]) => {
    const value = [a.value, b.value].includes(decides) ? decides : strictly([a, b], () => !decides);
    return made(`${within(level, a)} ${sign} ${within(level + 1, b)}`, value, level);
  });
const method = (name, parts, work) =>
  fc.tuple(...parts).map((all) => {
    const [holder, ...rest] = all;
    return made(
      `${within(9, holder)}.${name}(${rest.map(({ text }) => text)})`,
      strictly(all, work),
    );
  });
const call = (name, part, work) =>
  part.map((one) => made(`${name}(${one.text})`, strictly([one], work)));

const letters = fc.string({ unit: fc.constantFrom(..."ab1 -é😀'\"\\\n"), maxLength: 3 });
const small = fc.bigInt(-1n, 4n).map((n) => made(`${n}`, n, 8));
const lengthOf = (text) => BigInt([...text].length);

const { bool } = fc.letrec((tie) => {
  const [bool, int, text] = ["bool", "int", "text"].map(tie);
  const any = (...kinds) => fc.oneof({ maxDepth: 3, depthIdentifier: "all" }, ...kinds);
  return {
    text: any(
      letters.map((value) => made(JSON.stringify(value), value)),
      fc.constantFrom(
        made("metadata.empty", ""),
        made("metadata.seats", "12"),
        made("metadata.name", "😀Zoë"),
        made("email.name", FAILS),
      ),
      call("string", int, String),
      method("substring", [text, small, small], (value, from, to) =>
        from >= 0 && from <= to && to <= lengthOf(value)
          ? [...value].slice(Number(from), Number(to)).join("")
          : FAILS,
      ),
    ),
    int: any(
      small,
      fc.constant(made("int(metadata.half)", 2n)),
      infix(int, 5, { "+": (a, b) => a + b, "-": (a, b) => a - b }),
      infix(int, 6, {
        "*": (a, b) => a * b,
        "/": (a, b) => (b ? a / b : FAILS),
        "%": (a, b) => (b ? a % b : FAILS),
      }),
      call("size", text, lengthOf),
      call("int", text, (value) => (/^-?\d+$/.test(value) ? BigInt(value) : FAILS)),
      method("indexOf", [text, text], (value, part) =>
        part === "" ? 0n : value.includes(part) ? lengthOf(value.split(part)[0]) : -1n,
      ),
    ),
    bool: any(
      infix(int, 4, { "<": (a, b) => a < b, ">=": (a, b) => a >= b, "==": (a, b) => a === b }),
      infix(text, 4, { "==": (a, b) => a === b, "!=": (a, b) => a !== b }),
      method("startsWith", [text, text], (value, part) => value.startsWith(part)),
      logic(bool, 2, "||", true),
      logic(bool, 3, "&&", false),
      bool.map((part) =>
        made(
          `!${within(8, part)}`,
          strictly([part], (value) => !value),
          8,
        ),
      ),
      fc.tuple(bool, bool, bool).map(([test, yes, no]) =>
        made(
          `${within(2, test)} ? ${within(2, yes)} : ${no.text}`,
          strictly([test], (value) => (value ? yes : no).value),
          1,
        ),
      ),
    ),
  };
});

function valueOf(expression) {
  const { mistake, run } = compile(expression);
  fc.pre(!/at most|nested more/.test(mistake?.message));
  expect(mistake, expression).toBeUndefined();
  const value = run(VALUES);
  return typeof value === "boolean" ? value : FAILS;
}

test("an expression has the value that CEL gives it", () => {
  fc.assert(fc.property(bool, ({ text, value }) => void expect(valueOf(text), text).toBe(value)));
});

test("a pattern matches what JavaScript's own engine matches", () => {
  const piece = fc.constantFrom(
    ..."ab.|*+?^$()é😀",
    "[ab]",
    "[^a]",
    "\\d",
    "\\.",
    "\\w",
    "{2}",
    "{1,3}",
    "(?:",
  );
  const pattern = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(pattern, fc.string({ unit: fc.constantFrom(..."ab1.é😀") }), (source, text) => {
      const { mistake, run } = compile(`"${text}".matches(r"${source}")`);
      if (mistake) return void expect(mistake.message).toMatch(/pattern/);
      let engine;
      try {
        engine = new RegExp(source, "u");
      } catch {
        // RE2 allows a little more, such as ^*.
        return void expect(run(VALUES)).toBeTypeOf("boolean");
      }
      expect(run(VALUES)).toBe(engine.test(text));
    }),
  );
});

test.each([
  ["int(metadata.empty) < 1", FAILS],
  ["int('0b11') == 3", FAILS],
  ["int('+3') == 3 && int(-2.9) == -2 && int(3) == 3", true],
  ["int(1e19) > 0", FAILS],
  ["metadata.name.indexOf('Z') == 1 && metadata.name.indexOf('o', 2) == 2", true],
  ["metadata.name.substring(1) == 'Zoë'", true],
  ["metadata.name.substring(0, size(metadata.name)) == metadata.name", true],
])("%s is %s", (expression, value) => {
  expect(valueOf(expression)).toBe(value);
});
