import { mkdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { scratchFolder, tryConfig } from "@/lib/testing/settings";
import { parseConfig } from "../config";
import { prepareNextEnvironment, readEnvironment } from "./environment";
import { SETTING_NAMES } from "./schema";

const SECRETS = {
  AUTH_SECRET: "hush".repeat(8),
  ADMIN_PASSWORD: "hush#hush'1",
  DATABASE_URL: "postgres://me@db/gate?sslmode=require",
  DATABASE_PASSWORD: "hush/2#",
  SMTP_URL: "smtp://me:12#hush@mail.example.com",
  STRIPE_SECRET_KEY: "sk_test_hush",
  STRIPE_PUBLISHABLE_KEY: "pk_test_hush",
  STRIPE_WEBHOOK_SECRET: "whsec_hush1,whsec_hush2",
  OIDC_CLIENT_SECRET: "hush#3",
  AUTH_GOOGLE_SECRET: "hush4",
};
const ALL = {
  ...SECRETS,
  HOST: "0.0.0.0",
  PORT: "8080",
  APP_URL: "https://gate.example.com",
  DATA_DIR: "/var/lib/gate house",
  ADMIN_EMAIL: "o'neil@example.com",
  OIDC_ISSUER: "https://login.example.com",
  OIDC_CLIENT_ID: "gatehouse",
  AUTH_GOOGLE_ID: "1.apps.example.com",
  CUSTOMER_PAGES: "on",
  FINGERPRINT: "off",
  TRUSTED_PROXIES: "10.0.0.0/8, ::1",
  RADAR_ACCOUNT_API: "account_evaluations",
  SCAN_INTERVAL_HOURS: "0.5",
  MAIL_FROM: '"Zoë, Acme" <z@example.com>',
};
const EXPECTED = parseConfig(ALL);

const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  (text) => Buffer.from(text, "utf16le"),
];

test("quotes, spaces and invisible marks around a value change nothing", () => {
  const stray = fc.constantFrom("", " ", "\t", "\r", "\r\n", "\ufeff", "\u00a0", "\u200b");
  const names = Object.keys(ALL).filter((name) => name !== "AUTH_SECRET");
  const quotes = fc.constantFrom("", '""', "''", "“”");
  fc.assert(
    fc.property(fc.constantFrom(...names), stray, quotes, stray, (name, before, pair, after) => {
      fc.pre(name !== "ADMIN_PASSWORD" || pair !== "");
      const [open = "", close = ""] = pair;
      const value = before + open + ALL[name] + close + after;
      expect(parseConfig({ ...ALL, [name]: value })).toEqual(EXPECTED);
    }),
  );
});

test("so do a mark before a name, and quotes around each entry of a list", () => {
  expect(parseConfig({ "\ufeffSTRIPE_SECRET_KEY": "sk_test_1" }).mode).toBe("sandbox");
  const lists = {
    STRIPE_WEBHOOK_SECRET: '"whsec_hush1", "whsec_hush2"',
    TRUSTED_PROXIES: "'10.0.0.0/8','::1'",
    MAIL_FROM: '"\\"Zoë, Acme\\" <z@example.com>"',
  };
  expect(parseConfig({ ...ALL, ...lists })).toEqual(EXPECTED);
});

test.each([
  [" open sesame ", " open sesame "],
  ["open sesame\r", "open sesame"],
  ['" open sesame "', " open sesame "],
  ['"open sesame', '"open sesame'],
  [`'"open sesame"'`, '"open sesame"'],
])("the admin's password %j is %j", (ADMIN_PASSWORD, password) => {
  expect(parseConfig({ ADMIN_PASSWORD }).admin.password).toBe(password);
});

test("an installation that has run with quotes keeps its secret and its data", () => {
  const AUTH_SECRET = `"${"x".repeat(32)}"`;
  expect(parseConfig({ AUTH_SECRET })).toMatchObject({
    authSecret: AUTH_SECRET,
    warnings: [expect.stringContaining("quotes")],
  });
  const [before, { folder }] = [process.cwd(), scratchFolder()];
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
  expect(parseConfig({ DATA_DIR: "'data'" }).dataDir).toBe(path.resolve("data"));
  mkdirSync("'data'");
  expect(parseConfig({ DATA_DIR: "'data'" }).dataDir).toBe(path.resolve("'data'"));
});

test.each([
  ...["on", "ON", "true", "True", "yes", "1", "enabled"].map((word) => [word, true]),
  ...["off", "Off", "false", "FALSE", "no", "0", "disabled"].map((word) => [word, false]),
])("a switch that says %s is %s", (word, isOn) => {
  const names = ["CUSTOMER_PAGES", "FINGERPRINT", "DNS_RESOLVER", "SMTP_REQUIRE_TLS"];
  const switches = Object.fromEntries(names.map((name) => [name, word]));
  expect(parseConfig(switches)).toMatchObject({
    customerPages: isOn,
    fingerprint: isOn,
    dnsResolver: isOn ? "system" : null,
    smtpRequiresTls: isOn,
  });
});

test("off also stands for a number's 0 and an empty list", () => {
  expect(
    parseConfig({ SCAN_INTERVAL_HOURS: "off", RETENTION_DAYS: "false", TRUSTED_PROXIES: "none" }),
  ).toMatchObject({ scanIntervalHours: 0, retentionDays: 0, trustedProxies: [] });
});

describe("a secret in a file", () => {
  test.each(Object.keys(SECRETS))("%s is read, however the file was saved", (name) => {
    const { write } = scratchFolder();
    for (const encode of ENCODINGS) {
      const file = write("secret", encode(`${ALL[name]}\n`));
      expect(parseConfig({ ...ALL, [name]: "", [`${name}_FILE`]: `"${file}"` })).toEqual(EXPECTED);
    }
  });

  test("that can't be used stops the start, names the cause, and is not repeated", () => {
    const { folder, write } = scratchFolder();
    for (const [file, cause] of [
      [path.join(folder, "none"), `${path.join(folder, "none")} does not exist`],
      [folder, "is a folder"],
      [write("empty", "\n"), "is empty"],
      [write("large", "hush".repeat(300_000)), "too large"],
      [write("wrong", "STRIPE_SECRET_KEY=sk_test_hush"), "must be a secret"],
      ["sk_test_hush", "must be the path"],
      ["/hush/Hush+base64=", "must be the path"],
      ['""', "is empty"],
    ]) {
      const { refusal } = tryConfig({ STRIPE_SECRET_KEY_FILE: file });
      expect(refusal).toContain("STRIPE_SECRET_KEY_FILE");
      expect(refusal).toContain(cause);
      expect(refusal).not.toContain("hush");
    }
  });

  test("wins over .env, but not over a value beside it", () => {
    const { write } = scratchFolder();
    const above = { STRIPE_SECRET_KEY_FILE: write("key", "sk_test_file") };
    const environment = readEnvironment(write(".env", "STRIPE_SECRET_KEY=sk_test_env"), above);
    expect(parseConfig(environment).stripe.secretKey).toBe("sk_test_file");
    expect(() => parseConfig({ ...above, STRIPE_SECRET_KEY: "sk_test_1" })).toThrow("both set");
  });
});

describe(".env", () => {
  test("is read alike in any layout and encoding", () => {
    const file = scratchFolder().write.bind(null, ".env");
    const line = ([name, value]) =>
      fc
        .tuple(
          fc.constantFrom("", "\n", " \n", "  # it's a note\n", "a stray line\n", 'OTHER="open\n'),
          fc.constantFrom("", "\t", "export "),
          fc.constantFrom("=", " = "),
          fc.constantFrom(...["", '"', "'"].filter((quote) => !quote || !value.includes(quote))),
          fc.constantFrom("", "  ", " # a note"),
        )
        .map(
          ([above, start, is, quote, end]) =>
            above + start + name + is + quote + value + quote + end,
        );
    const lines = fc.tuple(...Object.entries(ALL).map(line));
    fc.assert(
      fc.property(lines, fc.constantFrom(...ENCODINGS), (written, encode) => {
        const environment = readEnvironment(file(encode(written.join("\n"))), {});
        expect(parseConfig(environment)).toEqual(EXPECTED);
      }),
    );
  });

  test("keeps a list over several lines, and a comment right after a number or a key", () => {
    const text = 'TRUSTED_PROXIES="10.0.0.1,\n ::1"\nPORT=80#http\nSTRIPE_SECRET_KEY=sk_test_1#old';
    expect(parseConfig(readEnvironment(scratchFolder().write(".env", text), {}))).toMatchObject({
      trustedProxies: { length: 2 },
      port: 80,
      stripe: { secretKey: "sk_test_1" },
    });
  });

  test.each([
    "STRIPE_SECRET_KEY: sk_test_hush",
    "set STRIPE_SECRET_KEY=sk_test_hush",
    '$env:STRIPE_SECRET_KEY="sk_test_hush"',
    "STRIPE_SECRET_KEY_FILE /run/secrets/hush",
    "sk_test_hush",
    'STRIPE_SECRET_KEY=sk_test_hush\n# a 3.5"',
  ])("with the line %j doesn't start the demo", (line) => {
    const file = scratchFolder().write(".env", `OTHER="open\n${line}\n`);
    expect(() => readEnvironment(file, {})).toThrow(
      `Line 2 of ${file} sets nothing. Write it as STRIPE_SECRET_KEY=…`,
    );
  });

  test("never loses a key, whatever stands around it", () => {
    const { write } = scratchFolder();
    const noise = fc.string({ unit: fc.constantFrom(..."\"'` \t\n=:;\\$A") });
    fc.assert(
      fc.property(noise, noise, noise, (above, before, after) => {
        const file = write(
          ".env",
          `${above}\nSTRIPE_SECRET_KEY=${before.replaceAll("\n", "")}sk_test_1${after}`,
        );
        let environment;
        try {
          environment = readEnvironment(file, {});
        } catch (error) {
          return void expect(error.message).toContain("Write it as STRIPE_SECRET_KEY=");
        }
        expect(tryConfig(environment).config?.mode).not.toBe("demo");
      }),
      {
        examples: [
          ["", '"', ""],
          ["", '""', ""],
        ],
      },
    );
  });

  test("that is there but can't be read is no missing one", () => {
    const { folder } = scratchFolder();
    symlinkSync(path.join(folder, "not-mounted"), path.join(folder, ".env"));
    expect(() => readEnvironment(path.join(folder, ".env"), {})).toThrow("does not exist");
    expect(() => readEnvironment(folder, {})).toThrow("is a folder");
  });
});

test("Auth.js is left no address of its own to read", () => {
  const before = process.env;
  process.env = { AUTH_URL: '"https://example.com"', NEXTAUTH_URL: "example.com" };
  onTestFinished(() => void (process.env = before));
  prepareNextEnvironment("production");
  expect(process.env).toMatchObject({ AUTH_URL: "", NEXTAUTH_URL: "" });
});

test("whatever a setting holds, it is taken or refused by name, and no secret is repeated", () => {
  const piece = fc.oneof(
    fc.constantFrom(...Object.values(ALL), ...`"'#@:/?%[].,=\\-_ \n`, "999", "::", "hush"),
    fc.string({ unit: "binary", maxLength: 3 }),
  );
  const value = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(""));
  const bare = { STRIPE_SECRET_KEY: "sk_live_hush", SMTP_HOST: "mail.example.com" };
  const parts = { ...ALL, DATABASE_URL: "", DATABASE_HOST: "db", DATABASE_NAME: "gate" };
  const base = fc.constantFrom(ALL, bare, parts);
  fc.assert(
    fc.property(base, fc.constantFrom(...SETTING_NAMES), value, (settings, name, text) => {
      const { config, refusal } = tryConfig({ ...settings, [name]: text });
      if (refusal) expect(refusal).toMatch(/^[A-Z][A-Z\d_]+ /);
      else if (name !== "STRIPE_SECRET_KEY") expect(config.mode).not.toBe("demo");
      expect(refusal ?? config.warnings.join()).not.toContain("hush");
    }),
  );
});
