import fc from "fast-check";
import pg from "pg";
import { expect, test } from "vitest";
import { tryConfig } from "@/lib/testing/settings";
import { parseConfig, parseCopyConfig } from "../config";

const SANDBOX = { STRIPE_SECRET_KEY: "sk_test_1", AUTH_SECRET: "x".repeat(32) };
const configOf = (settings) => parseConfig({ ...SANDBOX, ...settings });

/** As the driver reads it. Nothing connects. */
function asPg(connectionString) {
  const { user, password, host, port, database } = new pg.Client({ connectionString });
  return { user, password, host, port, database };
}

const DATABASE = { user: "me", host: "db.example.com", port: 6432, database: "gate" };
const databaseUrl = (password) => `postgres://me:${password}@db.example.com:6432/gate`;

test.each([
  ...[
    "ab/cd+ef",
    "42/ef",
    "/ef",
    "42#ef",
    "42?ef",
    "P@ss#word",
    "a@b:c",
    "100%",
    "a%zz b",
    "%99",
    "[é]",
  ].map((password) => [password, password]),
  ["ab%2Fcd%2Bef", "ab/cd+ef"],
])("the password %s in a URL is %s", (written, password) => {
  const config = configOf({
    DATABASE_URL: databaseUrl(written),
    SMTP_URL: `smtps://me@example.com:${written}@mail.example.com`,
  });
  expect(asPg(config.databaseUrl)).toEqual({ ...DATABASE, password });
  expect(config.smtpUrl).toBe(
    `smtps://me%40example.com:${encodeURIComponent(password)}@mail.example.com`,
  );
  expect(parseCopyConfig({}, `'${databaseUrl(written)}'`).target).toBe(config.databaseUrl);
});

test.each([
  "me:hush/cd%2Bef@host",
  "me:hush@mail.example.com#note@example.org",
  "me:hush@host/?unknown=a@example.org",
  "me/hush@host",
  "me:hush",
])("%s could mean two things, or none", (rest) => {
  for (const [name, scheme] of [
    ["SMTP_URL", "smtp"],
    ["DATABASE_URL", "postgres"],
  ]) {
    const { refusal } = tryConfig({ ...SANDBOX, [name]: `${scheme}://${rest}` });
    expect(refusal).toMatch(new RegExp(`^${name} .*Percent-encode.*_PASSWORD`));
    expect(refusal).not.toContain("hush");
  }
});

test.each([
  "postgres://me:p%40ss%@db/gate",
  "postgres://me:a%2Fb%z@db/gate",
  "postgres://me:a %2F@db/gate",
  "postgres://me:p@ss@db/gate?application_name=a@b",
  "postgres://db/gate?user=me@corp&password=p@ss",
  "postgres://me@/gate?host=/run/postgresql",
  "postgres://me@%2Frun%2Fpostgresql/gate",
  "postgres://me:pass@[::1]:5433/gate",
  "postgres://me:p%40ss@db/my gate?options=-c search_path=x",
])("%s means what it does to the driver", (DATABASE_URL) => {
  expect(asPg(configOf({ DATABASE_URL }).databaseUrl)).toEqual(asPg(DATABASE_URL));
});

const password = fc.string({
  unit: fc.oneof(
    fc.constantFrom(..."/?#@:%&=.+ []12aF"),
    fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
  ),
  minLength: 1,
});

test("any password arrives whole when it is encoded, or given apart", () => {
  fc.assert(
    fc.property(password, (text) => {
      for (const settings of [
        { DATABASE_URL: databaseUrl(encodeURIComponent(text)) },
        { DATABASE_URL: databaseUrl(""), DATABASE_PASSWORD: `"${text}"` },
      ])
        expect(asPg(configOf(settings).databaseUrl)).toEqual({ ...DATABASE, password: text });
    }),
  );
});

test("a pasted password arrives whole or is refused, and never moves the host", () => {
  fc.assert(
    fc.property(password, (text) => {
      // Any URL loses these.
      fc.pre(!/[\t\r\n]/.test(text));
      const { config, refusal } = tryConfig({ ...SANDBOX, DATABASE_URL: databaseUrl(text) });
      if (refusal) return void expect(refusal).toContain("Percent-encode");
      const looksEncoded = /%[\da-f]{2}/i.test(text);
      expect(asPg(config.databaseUrl)).toEqual({
        ...DATABASE,
        password: looksEncoded ? expect.any(String) : text,
      });
    }),
  );
});

test("the database can be given in parts", () => {
  const parts = {
    DATABASE_NAME: "gate 100%",
    DATABASE_USER: "me@corp",
    DATABASE_PASSWORD: "a/%40",
  };
  for (const host of ["db_1", "::1", "/run/postgresql"])
    expect(asPg(configOf({ ...parts, DATABASE_HOST: host }).databaseUrl)).toEqual({
      host,
      port: 5432,
      database: "gate 100%",
      user: "me@corp",
      password: "a/%40",
    });
  const more = { DATABASE_HOST: "db", DATABASE_PORT: "1", DATABASE_SSLMODE: "verify-full" };
  expect(configOf({ ...parts, ...more }).databaseUrl).toMatch(/@db:1\/.*\?sslmode=verify-full$/);
  expect(parseCopyConfig({ ...parts, ...more }, "postgres://new/gate")).toMatchObject({
    config: { databaseUrl: null },
    target: "postgres://me%40corp:a%2F%2540@new/gate",
  });
});

test.each([
  [{}, "smtp://mail:587"],
  [{ SMTP_PORT: "465" }, "smtps://mail:465"],
  [{ SMTP_SECURE: "true" }, "smtps://mail:465"],
  [{ SMTP_PORT: "2525", SMTP_USER: "me", SMTP_PASSWORD: "a/b" }, "smtp://me:a%2Fb@mail:2525"],
])("and so can the mail server: %j", (parts, url) => {
  expect(configOf({ SMTP_HOST: "mail", ...parts })).toMatchObject({ smtpUrl: url, warnings: [] });
});

test("a URL wins over the parts, with a warning", () => {
  expect(
    configOf({ SMTP_URL: "smtp://me:a@one", SMTP_HOST: "two", SMTP_PASSWORD: "b" }),
  ).toMatchObject({
    smtpUrl: "smtp://me:a@one",
    warnings: ["SMTP_URL wins over SMTP_HOST, SMTP_PASSWORD."],
  });
  expect(configOf({ SMTP_URL: "smtp://one:465" }).warnings.join()).toContain("smtps://");
});

test.each([
  ["SMTP_HOST", { SMTP_USER: "me", SMTP_PASSWORD: "a" }],
  ["SMTP_USER", { SMTP_HOST: "mail", SMTP_PASSWORD: "a" }],
  ["SMTP_PASSWORD", { SMTP_HOST: "mail", SMTP_USER: "me", SMTP_PASS: "a" }],
  ["DATABASE_HOST", { DATABASE_PASSWORD: "a" }],
  ["DATABASE_NAME", { DATABASE_HOST: "db" }],
])("half a server names the missing %s", (name, parts) => {
  expect(() => configOf(parts)).toThrow(`${name} is missing`);
});

test.each([
  [true, { SMTP_URL: "smtp://me:a@mail.example.com" }],
  [true, { SMTP_URL: "smtp://me:a@10.0.0.7" }],
  [true, { SMTP_URL: "smtp://me:a@localhost?service=Mailgun" }],
  [true, { SMTP_HOST: "mail.example.com", SMTP_USER: "me", SMTP_PASSWORD: "a" }],
  [true, { SMTP_URL: "smtp://localhost", SMTP_REQUIRE_TLS: "on" }],
  [false, { SMTP_URL: "smtp://me:a@mail.example.com", SMTP_REQUIRE_TLS: "off" }],
  [false, { SMTP_URL: "smtp://me:a@mail.example.com?ignoreTLS=true" }],
  [false, { SMTP_URL: "smtp://me:a@mail.example.com", STRIPE_SECRET_KEY: "sk_test_1" }],
  [false, { SMTP_URL: "smtp://me:a@[::1]" }],
  [false, { SMTP_URL: "smtp://mail.example.com" }],
])("with a live key, TLS is required: %s, for %j", (isRequired, settings) => {
  expect(configOf({ STRIPE_SECRET_KEY: "sk_live_1", ...settings }).smtpRequiresTls).toBe(
    isRequired,
  );
});
