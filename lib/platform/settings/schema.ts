/** Every setting, with its default and what to say of a wrong value. */
import { isIP } from "node:net";
import { z } from "zod";
import { checkEmail, checkNewPassword } from "../fields";
import { PROVIDER_SETTINGS } from "../login-providers";
import { ACCOUNT_API_NAMES, BILLING_API_NAMES, HISTORY_SIZES, type Mode } from "../modes";
import { DatabaseUrl, SmtpUrl } from "./connection-url";
import {
  choice,
  DECIMAL,
  isOff,
  isOn,
  listOf,
  number,
  offIsZero,
  onOrOff,
  origin,
  ranges,
  text,
  WHOLE,
} from "./kinds";

export const STRIPE_KEY = /^[sr]k[a-z]*_(test|live|org)_[\w-]+$/;

/** APP_URL is made from it, and a URL can hold neither a zone nor a name such as 999.1.1.1. */
const isHost = (value: string): boolean =>
  isIP(value) === 6
    ? !value.includes("%")
    : /^[a-z\d][a-z\d.-]*$/i.test(value) && URL.canParse(`http://${value}`);

/** A container's name may have underscores. */
const isServer = (value: string): boolean => isHost(value.replaceAll("_", "-"));

const port = number(WHOLE, 1, 65535, "must be a whole number from 1 to 65535.");

const isSender = (value: string): boolean =>
  !checkEmail(/^[^<>\r\n]*<([^<>]+)>$/.exec(value)?.[1] ?? value);

function isResolver(value: string): boolean {
  const [, v4, v6, port] = /^(?:([\d.]+)|\[(.+:.*)\]):(\d+)$/.exec(value) ?? [];
  const portFits = port === undefined || (Number(port) >= 1 && Number(port) <= 65535);
  return portFits && isIP(v4 ?? v6 ?? value) !== 0 && !value.includes("%");
}

export const Settings = z.object({
  HOST: text(
    isHost,
    "must be an address or a host name to listen on, such as 127.0.0.1, with no port.",
  ).default("127.0.0.1"),
  PORT: port.default(3000),
  APP_URL: origin("https://gate.example.com").optional(),
  DATA_DIR: z.string().default("./data"),
  DATABASE_URL: DatabaseUrl.optional(),
  DATABASE_HOST: text(
    (value) => isServer(value) || value.startsWith("/"),
    "must be a host name, an address or a socket's folder, such as db.example.com, with no port.",
  ).optional(),
  DATABASE_PORT: port.optional(),
  DATABASE_NAME: text(
    (value) => !/[/?#]/.test(value),
    "must be a database's name, with no / ? or #.",
  ).optional(),
  DATABASE_USER: z.string().optional(),
  DATABASE_PASSWORD: z.string().optional(),
  DATABASE_SSLMODE: choice(["disable", "require", "verify-full", "no-verify"]).optional(),
  AUTH_SECRET: text(
    (value) => value.length >= 32,
    "needs at least 32 characters. Make one with `openssl rand -base64 32`.",
  ).optional(),
  ADMIN_EMAIL: text((value) => !checkEmail(value), "must be an email address.").optional(),
  ADMIN_PASSWORD: text(
    (value) => !checkNewPassword(value),
    "needs 8 to 256 characters.",
  ).optional(),
  STRIPE_SECRET_KEY: text(
    (value) => STRIPE_KEY.test(value),
    "must be a secret, restricted or organization key, such as sk_test_…, rk_live_… or sk_org_….",
  ).optional(),
  STRIPE_PUBLISHABLE_KEY: text(
    (value) => /^pk_(test|live)_[\w-]+$/.test(value),
    "must be a publishable key: pk_test_… or pk_live_….",
  ).optional(),
  STRIPE_WEBHOOK_SECRET: z
    .string()
    .transform(listOf)
    .refine(
      (secrets) => secrets.length > 0 && secrets.every((secret) => /^whsec_\S+$/.test(secret)),
      "must be a webhook's signing secret, whsec_…, or several with commas between them.",
    )
    .default([]),
  STRIPE_CONTEXT: text(
    (value) => /^acct_[\w/]+$/.test(value),
    "must be the id of the account that an organization key acts for: acct_….",
  ).optional(),
  STRIPE_PRICE_ID: text(
    (value) => /^(?!prod_)[\w-]+$/.test(value),
    "must be the id of a metered price, such as price_…, and not of its product.",
  ).optional(),
  STRIPE_API_BASE: origin("https://stripe-proxy.example.com").optional(),
  STRIPE_BACKGROUND_RPS: number(
    DECIMAL,
    0.1,
    100_000,
    "must be a number of calls a second, from 0.1 to 100000.",
  ).default(10),
  RADAR_ACCOUNT_API: choice(["auto", ...ACCOUNT_API_NAMES]).default("auto"),
  RADAR_BILLING_API: choice(["auto", ...BILLING_API_NAMES]).default("auto"),
  RADAR_DEADLINE_MS: number(
    WHOLE,
    50,
    60_000,
    "must be whole milliseconds, from 50 to 60000.",
  ).default(3000),
  SCAN_INTERVAL_HOURS: offIsZero(
    number(DECIMAL, 0, 8760, "must be a number of hours up to 8760, or 0 for no scheduled runs."),
  ).default(24),
  SCAN_DAILY_LIMIT: number(WHOLE, 0, 1e9, "must be a whole number of evaluations a day.").default(
    5000,
  ),
  ...PROVIDER_SETTINGS,
  CUSTOMER_PAGES: onOrOff.default(true),
  FINGERPRINT: onOrOff.default(true),
  DEMO_HISTORY: choice(HISTORY_SIZES).default("full"),
  RETENTION_DAYS: offIsZero(
    number(WHOLE, 0, 36_500, "must be a whole number of days, or 0 to keep everything."),
  ).default(0),
  SHUTDOWN_DELAY_SECONDS: number(DECIMAL, 0, 600, "must be a number of seconds up to 600.").default(
    0,
  ),
  TRUSTED_PROXIES: ranges.default([]),
  SMTP_URL: SmtpUrl.optional(),
  SMTP_HOST: text(
    isServer,
    "must be a host name or an address, such as mail.example.com, with no port.",
  ).optional(),
  SMTP_PORT: port.optional(),
  SMTP_USER: z.string().optional(),
  SMTP_PASSWORD: z.string().optional(),
  SMTP_SECURE: onOrOff.optional(),
  SMTP_REQUIRE_TLS: onOrOff.optional(),
  MAIL_FROM: text(
    isSender,
    "must be an address, or a name and one: Acme <hi@acme.com>.",
  ).optional(),
  GEOIP_CITY_DB: z.string().optional(),
  GEOIP_ASN_DB: z.string().optional(),
  GEOIP_ANONYMOUS_DB: z.string().optional(),
  DNS_RESOLVER: text(
    (value) => isOn(value) || isOff(value) || isResolver(value),
    "must be an address with an optional port, such as 10.0.0.2, 10.0.0.2:5353 or [fd00::2]:53, or on or off.",
  )
    .transform((value) => (isOff(value) ? null : isOn(value) ? "system" : value))
    .optional(),
});
export type Settings = z.infer<typeof Settings>;

export const SETTING_NAMES: string[] = Object.keys(Settings.shape);

export function modeOf(key: string | undefined): Mode {
  if (key === undefined) return "demo";
  // A key that doesn't say that it is for tests gets the care of a live one.
  return /^[a-z]+_(org_)?test_/.test(key) ? "sandbox" : "live";
}
