import fc from "fast-check";
import { expect, test } from "vitest";
import { tryConfig } from "@/lib/testing/settings";
import { parseConfig } from "../config";

test.each([
  ["STRIPE_SECRET", "sk_live_hush"],
  ["STRIPE_API_KEY", '"sk_test_hush"'],
  ["STRIPE_KEY", "rk_live_hush"],
  ["STRIPE_SK", "sk_live_hush"],
  ["STRIP_KEY", "sk_live_hush"],
  ["STRIPE_SECERT_KEY", "hush"],
  ["stripe_secret_key", "sk_live_hush"],
  ["stripe-secret-key", "sk_live_hush"],
  ["GATEHOUSE_STRIPE_SECRET_KEY", "sk_live_hush"],
  ["SECRET_KEY", "sk_live_hush"],
  ["STRIPE_SECRET_KEY sk_live_hush", "1"],
  ["STRIPE_SECRET_FILE", "/run/secrets/hush"],
  ["STRIPE_SECRET_KEY_PATH", "/run/secrets/hush"],
  ["STRIPE_SECRET_KEY__FILE", "/run/secrets/hush"],
])("%s doesn't start the demo", (name, value) => {
  const { refusal } = tryConfig({ [name]: value });
  expect(refusal).toMatch(new RegExp(`^${name.split(" ")[0]}.* Did you mean STRIPE_SECRET_KEY`));
  expect(refusal).not.toContain("hush");
  expect(parseConfig({ [name]: value, STRIPE_SECRET_KEY: "sk_test_1" }).warnings).toEqual([]);
});

test("nor does any slip or two in typing the name", () => {
  const slip = fc.tuple(fc.nat(16), fc.nat(1), fc.constantFrom("", ..."AEIKRSTZ_-e"));
  const name = fc.constantFrom("STRIPE_SECRET_KEY", "STRIPE_SECRET_KEY_FILE");
  fc.assert(
    fc.property(name, fc.array(slip, { minLength: 1, maxLength: 2 }), (right, slips) => {
      const typed = slips.reduce(
        (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
        right,
      );
      expect(tryConfig({ [typed]: "sk_test_1" }).config?.mode).not.toBe("demo");
    }),
  );
});

test("an empty key starts the demo only where nothing else speaks of Stripe, and says so", () => {
  expect(parseConfig({ STRIPE_SECRET_KEY: "" }).warnings).toEqual([
    "STRIPE_SECRET_KEY is empty, so this is the demo.",
  ]);
  for (const settings of [
    { STRIPE_SECRET_KEY: '""' },
    { STRIPE_SECRET_KEY: "", STRIPE_WEBHOOK_SECRET: "whsec_1" },
    { STRIPE_SECRET_KEY_FILE: "", STRIPE_PRICE_ID: "price_1" },
  ])
    expect(() => parseConfig(settings)).toThrow(/^STRIPE_SECRET_KEY(_FILE)? is empty/);
});

test("other programs' variables are left alone", () => {
  const others = {
    CLERK_SECRET_KEY: "sk_test_1",
    NEXT_PUBLIC_STRIPE_KEY: "pk_test_1",
    STRIPE_DEVICE_NAME: "laptop",
    SECRET_KEY: "django",
    HOSTNAME: "box",
    HOSTS: "a,b",
    PORT_FILE: "/none",
    SMTP_PORT: "tcp://10.0.0.7:25",
    DATABASE_PORT: "tcp://10.0.0.8:5432",
    DATABASE_NAME: "shop",
  };
  expect(parseConfig(others)).toEqual(parseConfig({}));
});

test.each([
  ["AUTH_SECERT", "AUTH_SECRET"],
  ["DATABASE_URI", "DATABASE_URL"],
  ["smtp_url", "SMTP_URL"],
  ["TRUSTED_PROXYS", "TRUSTED_PROXIES"],
  ["STRIPE_WEBHOOK_SECRETS", "STRIPE_WEBHOOK_SECRET"],
])("%s is a warning that names %s", (found, meant) => {
  expect(parseConfig({ [found]: "hush" }).warnings).toEqual([
    `${found} is not a setting. Did you mean ${meant}?`,
  ]);
});
