import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AT_MOST, FUNCTIONS } from "./bounds";
import { compile } from "./expression";
import { EXAMPLES, FIELDS, valuesOf } from "./fields";
import { describeMistake } from "./mistake";

const BARE = { occasion: "login", email: null, visit: { at: 0 }, findings: [] };

const FULL = {
  occasion: "registration",
  email: "Ada.Lovelace+12345@GMail.com",
  visit: {
    at: Date.UTC(2026, 0, 1, 23, 59),
    deviceId: "laptop",
    userAgent: "WordPress/6.4; https://example.com",
    fingerprint: "3fa4c1;webdriver,headless",
    origin: {
      provider: 24940,
      providerName: "Hetzner Online GmbH",
      hosting: true,
      anonymizer: null,
      place: { name: "Falkenstein", country: "DE" },
    },
  },
  ip: "9.9.9.9",
  byApi: true,
  externalId: "user_7",
  score: 70,
  riskLevel: "elevated",
  findings: [{ rule: "same_device", strength: "moderate" }],
  metadata: JSON.parse('{"plan":"free","seats":3,"paid":false,"coupon":null,"__proto__":"own"}'),
};

/** True, false, or why it is unknown. */
function result(expression, source = FULL) {
  const program = compile(expression);
  if (program.mistake) throw new Error(program.mistake.message);
  const value = program.run(valuesOf(source));
  return value.unknown ?? value;
}

// From the conformance tests of github.com/google/cel-spec (Apache 2.0), in tests/simple/testdata.
test.each([
  ["'foobar'.startsWith('foo')", true],
  ["''.endsWith('foo')", false],
  ["'abababc'.contains('ababc')", true],
  ["'hubba'.matches('ubb')", true],
  ["''.matches('foo|bar')", false],
  ["'cows'.matches('')", true],
  ["'ADA 7'.matches('(?i)^ada [[:digit:]]$')", true],
  [String.raw`'é/'.matches(r'^\u00e9\/$') && 'é'.matches(r'^(?<letter>\pL)$')`, true],
  ["'aaaaaaaaaaaaaaaab'.matches('^(a{4}){4}b{1,2}')", true],
  [String.raw`r'é\é'.matches(r'^\é\\é$')`, true],
  ["'a('.matches('^a{1,4}[(]{1,5}')", true],
  ["'grey'.matches('gr(a|e)y')", true],
  ["'banana'.matches('ba(na)*')", true],
  ["[1, 2, 3].exists(e, e == 2)", true],
  ["[1, 2, 3].exists(e, e / 0 == 17)", "error"],
  ["!{'key1':1, 'key2':2}.exists(k, k == 'key3')", true],
  ["[1, 2, 3].all(e, 6 / (2 - e) == 6)", false],
  ["[1, 2, 3].all(e, e / 0 != 17)", "error"],
  ["[6, 7, 8].exists_one(foo, foo % 5 == 2)", true],
  ["['foal', 'foo', 'four'].exists_one(n, n.startsWith('fo'))", false],
  ["[3, 2, 1, 0].exists_one(n, 12 / n > 1)", "error"],
])("as CEL specifies, %s is %s", (expression, expected) => {
  expect(result(expression)).toBe(expected);
});

// The first is the example in Google Cloud Armor's reference for its rules in CEL, with our field.
test.each([
  ["inIpRange(network.ip, '9.9.9.0/24')", true],
  ["['10.0.0.0/8', '2001:db8::/32'].exists(range, inIpRange(network.ip, range))", false],
  ["inIpRange(metadata.plan, '9.9.9.0/24')", "error"],
  ["place.country == 'DE' && network.provider in [24940, 16509]", true],
  ["device.user_agent.lowerAscii().matches('^wordpress/\\\\d')", true],
  ["email.name == 'ada.lovelace+12345' && email.domain == 'gmail.com'", true],
  ["email.mailbox == 'adalovelace@gmail.com' && email.address != email.mailbox", true],
  ["'webdriver' in device.automation && device.fingerprint == '3fa4c1'", true],
  ["attempt.hour == 23 && attempt.by_api && attempt.external_id == 'user_7'", true],
  ["radar.score >= 70 && radar.level in ['elevated', 'highest']", true],
  ["findings.same_device == 'moderate' && !('email_alias' in findings)", true],
  ["metadata.seats == 3 && metadata.seats > 2.5 && int(metadata.seats) + 1 == 4", true],
  ["metadata.coupon == null && has(metadata.coupon) && !has(metadata.constructor)", true],
  ["metadata.__proto__ == 'own'", true],
  ["metadata.paid", false],
  ["metadata.plan", "not_boolean"],
  ["metadata.plan > 3", "error"],
  ["metadata.toString == 1", "no_metadata"],
  ["metadata.absent == 1 || network.hosting", true],
  ["metadata.absent == 1 && !network.hosting", false],
  ["metadata.absent == 1 && network.hosting", "no_metadata"],
])("of an attempt, %s is %s", (expression, expected) => {
  expect(result(expression)).toBe(expected);
});

test("what an attempt lacks is unknown, and never a zero or an empty text", () => {
  const asked = [
    "radar.score < 10",
    "email.domain != 'a.com'",
    "!network.hosting",
    "has(radar.score)",
  ];
  expect(asked.map((expression) => result(expression, BARE))).toEqual([
    "no_score",
    "no_email",
    "no_value",
    false,
  ]);
});

test.each(Object.keys(FIELDS))("%s has the type that it is said to have", (name) => {
  expect(result(`${name} == ${name}`)).toBe(true);
});

test.each([
  ["email.domain = 'a.com'", "=", "Write == in place"],
  ["network.hosting and attempt.by_api", "and", "Write && in place"],
  ["email.domain == “a.com”", "“", "straight quotes"],
  ["email.domain == 'a.com", "'a.com", "no closing quote"],
  ["(radar.score > 5", "", "“)” is missing"],
  ["radar.score >", "", "ends too soon"],
  ["email.name.matches('\\d')", "\\d", "backslash twice"],
  ["score > 5", "score", "no field “score”"],
  ["email.domian == 'a.com'", "email.domian", "It has address, name, domain, mailbox"],
  ["has(radar.scor)", "radar.scor", "It has score, level"],
  ["'same_devise' in findings", "'same_devise'", "It has same_device"],
  ["attempt.type == 'signup'", "'signup'", "one of registration, login"],
  ["radar.level in ['elevated', 'high']", "'high'", "never “high”"],
  ["true && radar.score > '5'", "radar.score > '5'", "between the types double and string"],
  ["radar.score == 70", "radar.score == 70", "as in 70.0"],
  ["device.id == null", "device.id == null", "use has()"],
  ["radar.score.matches('5')", "radar.score.matches('5')", "double.matches(string)"],
  ["email.domain", "email.domain", "must be true or false"],
  ["inIpRange(network.ip, '9.9.9.0/33')", "'9.9.9.0/33'", "not a range"],
  ["email.name.matches('(ada')", "'(ada'", "malformed"],
  ["email.name.gatehouse_matches('a')", "email.name.gatehouse_matches('a')", "no function"],
])("the mistake in %s is pointed at", (expression, marked, words) => {
  const { start, end, message } = compile(expression).mistake;
  expect([expression.slice(start, end), message]).toEqual([marked, expect.stringContaining(words)]);
});

test("a mistake's place is counted from one, with its line if there are several", () => {
  const told = (expression) => describeMistake(expression, compile(expression).mistake);
  expect(told("true & true")).toBe("Character 6: Write && in place of “&”.");
  expect(told("true &&\n  true | false")).toBe("Line 2, character 8: Write || in place of “|”.");
});

describe("bounds", () => {
  // On a backtracking engine none of these would end, so they need no clock.
  test.each([
    "^(a+)+$",
    "^(a|a)*$",
    "^(a|aa)+$",
    "^([a-zA-Z]+)*$",
    "(.*a){16}$",
    "^(\\\\w+\\\\s?)*$",
  ])("the catastrophic pattern %s ends", (pattern) => {
    const source = { ...BARE, metadata: { text: `${"a".repeat(499)}!` } };
    expect(result(`metadata.text.matches('${pattern}')`, source)).toBe(false);
  });

  test.each([
    [`'${"a".repeat(1000)}' == ''`, "at most 1000 characters"],
    [`${"(".repeat(30)}true${")".repeat(30)}`, "nested more than"],
    [`${"!".repeat(900)}true`, "at most 200"],
    [`${"1+".repeat(200)}1 > 0`, "at most 200"],
    ["[1].all(a, [1].all(b, a == b))", "inside another"],
    [`[${"1,".repeat(60)}1].all(a, ${"a > 0 && ".repeat(9)}true)`, "steps"],
    [`[[${"1,".repeat(60)}1]][0].all(a, ${"a > 0 && ".repeat(9)}true)`, "steps"],
    [`metadata.exists(key, key.matches('${"a*".repeat(30)}'))`, "steps"],
    [`email.name.matches('((((${".*".repeat(10)})+)+)+)+')`, "steps"],
    ["email.name.matches(metadata.pattern)", "pattern itself"],
    ["email.name.matches('(a*)\\\\1')", "refer back"],
    ["email.name.matches('(?=a)')", "look around"],
    ["email.name.matches('(a{16}){16}')", "count beyond"],
    ["email.name.matches('a{17}')", "count beyond"],
    ["email.name.matches('((a{3}[)])b|c){6}')", "count beyond"],
    ["email.name + email.name == ''", "Only numbers"],
    ["metadata.a + metadata.b == ''", "Only numbers"],
    ["size([1] + [2]) > 0", "Only numbers"],
    ["cel.bind(a, [email.name, email.name], a == a)", "no function bind"],
    ["[1].map(a, [a, a]).map(a, [a, a]) == []", "no function map"],
    ["email.name.split('').join(email.name) == ''", "no function join"],
    ["duration(device.user_agent) > duration('1s')", "no function duration"],
  ])("%.60s is refused", (expression, words) => {
    expect(compile(expression).mistake.message).toContain(words);
  });

  test("a text that is longer than the API allows, as from a file, is cut", () => {
    const source = { ...BARE, visit: { at: 0, userAgent: "a".repeat(100_000) } };
    expect(result("size(device.user_agent) == 512", source)).toBe(true);
  });
});

test("whatever is typed either runs without throwing, or has a mistake within it", () => {
  const word = fc.constantFrom(
    ...Object.keys(FIELDS),
    ...FUNCTIONS.flatMap((name) => [`${name}(`, `.${name}(`]),
    ...[
      "(",
      ")",
      ")",
      "[",
      "]",
      "{",
      "}",
      ",",
      ":",
      "?",
      ".",
      "!",
      "-",
      "+",
      "==",
      " in ",
      "&&",
      "'a'",
      "1",
      "x",
      "null",
    ],
  );
  const typed = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.array(word, { maxLength: 8 }).map((words) => words.join("")),
  );
  fc.assert(
    fc.property(typed, (expression) => {
      const { mistake, run } = compile(expression);
      if (mistake)
        expect(mistake.start).toBeLessThanOrEqual(Math.min(mistake.end, expression.length));
      else
        expect([true, false, { unknown: expect.any(String) }]).toContainEqual(run(valuesOf(FULL)));
    }),
    { numRuns: 3000 },
  );
});

test("the docs list each field with its type, each function and each limit, and their examples compile", () => {
  const page = readFileSync("docs/custom-rules.md", "utf8");
  const rows = [...page.matchAll(/^\| `([\w.]+)` +\| `(.+?)` +\| (.+?) +\|$/gm)];
  expect(rows.map((row) => row.slice(1))).toEqual(
    Object.entries(FIELDS).map(([name, { type, about }]) => [name, type, about]),
  );
  for (const name of FUNCTIONS) expect(page).toContain(`${name}(`);
  for (const limit of Object.values(AT_MOST)) expect(page).toContain(limit.toLocaleString("en-US"));
  const shown = [...page.matchAll(/```cel\n(.+?)```/gs)].map(([, expression]) => expression);
  expect(shown.length).toBeGreaterThan(0);
  for (const expression of [...shown, ...EXAMPLES.map((example) => example.expression)])
    expect(compile(expression).mistake, expression).toBeUndefined();
});
