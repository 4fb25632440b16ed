import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseConfig } from "./config";
import { SETTING_NAMES } from "./settings/schema";

const LIVE = {
  STRIPE_SECRET_KEY: "rk_live_1",
  STRIPE_PUBLISHABLE_KEY: "pk_live_1",
  SMTP_URL: "smtps://mail.example.com",
};

test("no settings give the demo, on loopback", () => {
  expect(parseConfig({})).toMatchObject({
    mode: "demo",
    appUrl: "http://127.0.0.1:3000",
    radarDeadlineMs: 3000,
    scanIntervalHours: 24,
    backgroundRps: 10,
  });
});

test("the key decides the mode, and an empty setting is unset", () => {
  expect(parseConfig({ STRIPE_SECRET_KEY: "sk_test_1" }).mode).toBe("sandbox");
  expect(parseConfig({ STRIPE_SECRET_KEY: "sk_test_live_1" }).mode).toBe("sandbox");
  expect(parseConfig(LIVE).mode).toBe("live");
  expect(parseConfig({ STRIPE_SECRET_KEY: "", PORT: " " })).toMatchObject({
    mode: "demo",
    port: 3000,
  });
});

test("an IPv6 host gives a valid address", () => {
  expect(parseConfig({ HOST: "::1", PORT: "8080" }).appUrl).toBe("http://[::1]:8080");
});

test.each([
  ["PORT", { PORT: "80a" }],
  ["PORT", { PORT: "70000" }],
  ["HOST", { HOST: "0.0.0.0" }],
  ["HOST", { ...LIVE, HOST: "999.1.1.1" }],
  ["HOST", { ...LIVE, HOST: "fe80::1%eth0" }],
  ["OIDC_ISSUER", { OIDC_ISSUER: "https://me:12/cd@login.example.com" }],
  ["HOST", { HOST: "127.0.0.1.example.com" }],
  ["APP_URL", { APP_URL: "https://gate.example.com" }],
  ["APP_URL", { ...LIVE, APP_URL: "https://example.com/gate" }],
  ["AUTH_SECRET", { AUTH_SECRET: "short" }],
  ["ADMIN_EMAIL", { ADMIN_EMAIL: "admin" }],
  ["ADMIN_PASSWORD", { ADMIN_PASSWORD: "1234567" }],
  ["STRIPE_SECRET_KEY", { STRIPE_SECRET_KEY: "pk_test_1" }],
  ["STRIPE_SECRET_KEY", { STRIPE_PUBLISHABLE_KEY: "pk_test_1" }],
  ["STRIPE_PUBLISHABLE_KEY", { ...LIVE, STRIPE_PUBLISHABLE_KEY: "pk_test_1" }],
  ["STRIPE_API_BASE", { ...LIVE, STRIPE_API_BASE: "http://127.0.0.1:1" }],
  ["SMTP_URL", { ...LIVE, SMTP_URL: "" }],
  ["SMTP_URL", { SMTP_URL: "mail.example.com" }],
  ["MAIL_FROM", { MAIL_FROM: "a@example.com\nBcc: b@example.com" }],
  ["RADAR_DEADLINE_MS", { RADAR_DEADLINE_MS: "3s" }],
  ["RADAR_ACCOUNT_API", { RADAR_ACCOUNT_API: "v2" }],
  ["CUSTOMER_PAGES", { CUSTOMER_PAGES: "maybe" }],
  ["SCAN_INTERVAL_HOURS", { SCAN_INTERVAL_HOURS: "-1" }],
  ["STRIPE_BACKGROUND_RPS", { STRIPE_BACKGROUND_RPS: "0" }],
  ["TRUSTED_PROXIES", { TRUSTED_PROXIES: "10.0.0.0/8, 10.0.0.0/33" }],
])("a wrong %s is named: %j", (name, settings) => {
  expect(() => parseConfig(settings)).toThrow(new RegExp(`^${name} `));
});

test("an error names every wrong setting, and repeats no secret", () => {
  const parse = () => parseConfig({ PORT: "x", STRIPE_SECRET_KEY: "hunter2" });
  expect(parse).toThrow(/PORT[^]*STRIPE_SECRET_KEY/);
  expect(parse).not.toThrow(/hunter2/);
});

test("the reference describes every setting", () => {
  const reference = readFileSync("docs/settings.md", "utf8");
  expect(SETTING_NAMES.filter((name) => !reference.includes(`\`${name}\``))).toEqual([]);
});

test("a live key refuses an APP_URL in the clear", () => {
  expect(() => parseConfig({ ...LIVE, APP_URL: "http://gate.example.com" })).toThrow(
    /APP_URL must be https/,
  );
});

test("DATABASE_URL must be PostgreSQL's, and needs AUTH_SECRET", () => {
  const AUTH_SECRET = "x".repeat(32);
  for (const DATABASE_URL of [
    "postgresql://me:p%40ss@db:5432/gate?sslmode=verify-full",
    "postgres://me@/gate?host=/run/postgresql",
  ]) {
    expect(parseConfig({ DATABASE_URL, AUTH_SECRET }).databaseUrl).toBe(DATABASE_URL);
    expect(() => parseConfig({ DATABASE_URL })).toThrow(/^AUTH_SECRET is required/);
  }
  for (const DATABASE_URL of ["mysql://db/gate", "file:./dev.db"])
    expect(() => parseConfig({ DATABASE_URL, AUTH_SECRET })).toThrow(
      /^DATABASE_URL must look like/,
    );
});

test.each([
  ["sk_test_a1", "sandbox"],
  ["rk_test_a1", "sandbox"],
  ["rkcs_test_a1", "sandbox"],
  ["sk_org_test_a1", "sandbox"],
  ["sk_live_a1", "live"],
  ["rk_live_a1", "live"],
  ["sk_org_live_a1", "live"],
  ["sk_org_a1", "live"],
])("the key %s starts %s mode", (key, mode) => {
  expect(parseConfig({ STRIPE_SECRET_KEY: key, SMTP_URL: "smtp://127.0.0.1" }).mode).toBe(mode);
});

test("each of several webhook secrets must be one", () => {
  const secrets = (value) =>
    parseConfig({ STRIPE_SECRET_KEY: "sk_test_a1", STRIPE_WEBHOOK_SECRET: value }).stripe
      .webhookSecrets;
  expect(secrets("whsec_a, whsec_b,")).toEqual(["whsec_a", "whsec_b"]);
  expect(() => secrets("whsec_a,we_123")).toThrow("STRIPE_WEBHOOK_SECRET");
});
