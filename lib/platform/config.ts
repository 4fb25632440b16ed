/** What the settings come to, worked out once. The folder `settings` reads and checks them. */
import { isIP } from "node:net";
import path from "node:path";
import { readProviders, type LoginProvider } from "./login-providers";
import type { AccountApiName, BillingApiName, HistorySize, Mode } from "./modes";
import type { Range } from "./network";
import { DatabaseUrl, urlOf } from "./settings/connection-url";
import { tlsWarnings, withExplicitTls } from "./settings/database-tls";
import { readDelivered, unquoted } from "./settings/delivered";
import { readEnvironment } from "./settings/environment";
import type { Environment } from "./settings/names";
import { readSettings } from "./settings/read";
import { databaseUrlOf, requiresTls, smtpOf, withLogin } from "./settings/servers";
import { SECOND } from "./time";
import { UsageError } from "./usage-error";

export interface StripeSettings {
  secretKey: string;
  publishableKey: string | null;
  /** Any of them may have signed a webhook. */
  webhookSecrets: string[];
  /** The account that an organization's key acts for. */
  context: string | null;
  apiBase: string | null;
}

export interface Config {
  mode: Mode;
  host: string;
  port: number;
  /** An origin: no path and no trailing slash. */
  appUrl: string;
  dataDir: string;
  /** Null where the data folder's SQLite is the store. */
  databaseUrl: string | null;
  authSecret: string | null;
  admin: { email: string | null; password: string | null };
  /** Null in demo mode, where the simulator stands in. */
  stripe: StripeSettings | null;
  priceId: string | null;
  accountApi: AccountApiName | "auto";
  billingApi: BillingApiName | "auto";
  customerPages: boolean;
  /** The provider that operators may log in through. */
  sso: LoginProvider | null;
  /** Those that customers may. None without the customer pages. */
  socialLogins: LoginProvider[];
  /** Whether browsers' fingerprints are collected and kept. */
  fingerprint: boolean;
  demoHistory: HistorySize;
  backgroundRps: number;
  radarDeadlineMs: number;
  shutdownDelayMs: number;
  scanIntervalHours: number;
  scanDailyLimit: number;
  /** 0 keeps everything. */
  retentionDays: number;
  trustedProxies: Range[];
  /** Paths of MMDB files. */
  geoip: Record<"city" | "asn" | "anonymous", string | null>;
  /** Where mail servers are looked up: an address, or "system". Null where they are not. */
  dnsResolver: string | null;
  /** With its login percent-encoded, however it was given. So is `databaseUrl`. */
  smtpUrl: string | null;
  /** Whether a mail server that offers no TLS is refused. */
  smtpRequiresTls: boolean;
  mailFrom: string;
  /** Of settings that are allowed, but may not be what was meant. */
  warnings: string[];
}

/** Where this machine reaches the server. */
export function ownUrl(host: string, port: number): string {
  const reachable = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  return new URL(`http://${isIP(reachable) === 6 ? `[${reachable}]` : reachable}:${port}`).origin;
}

/** Throws a UsageError that names each wrong setting and its fix. */
export function parseConfig(environment: Environment): Config {
  const { env, mode, warnings } = readSettings(environment);
  const appUrl = env.APP_URL ?? ownUrl(env.HOST, env.PORT);
  const { hostname } = new URL(appUrl);
  const mailDomain = /^[\d.]+$|^\[|^[^.]+$/.test(hostname) ? "gatehouse.localhost" : hostname;
  const { DNS_RESOLVER: dnsResolver = mode === "live" ? "system" : null } = env;
  const smtp = mode === "demo" ? null : smtpOf(env);
  const providers = readProviders(env);
  const written = databaseUrlOf(env);
  const databaseUrl = written && withExplicitTls(written, environment);
  return {
    mode,
    host: env.HOST,
    port: env.PORT,
    appUrl,
    dataDir: path.resolve(env.DATA_DIR),
    databaseUrl,
    authSecret: env.AUTH_SECRET ?? null,
    admin: { email: env.ADMIN_EMAIL ?? null, password: env.ADMIN_PASSWORD ?? null },
    stripe: env.STRIPE_SECRET_KEY
      ? {
          secretKey: env.STRIPE_SECRET_KEY,
          publishableKey: env.STRIPE_PUBLISHABLE_KEY ?? null,
          webhookSecrets: env.STRIPE_WEBHOOK_SECRET,
          context: env.STRIPE_CONTEXT ?? null,
          apiBase: env.STRIPE_API_BASE ?? null,
        }
      : null,
    priceId: env.STRIPE_PRICE_ID ?? null,
    accountApi: env.RADAR_ACCOUNT_API,
    billingApi: env.RADAR_BILLING_API,
    customerPages: env.CUSTOMER_PAGES,
    sso: providers.find(({ id }) => id === "sso") ?? null,
    socialLogins: providers.filter(({ id }) => id !== "sso" && env.CUSTOMER_PAGES),
    fingerprint: env.FINGERPRINT,
    demoHistory: env.DEMO_HISTORY,
    backgroundRps: env.STRIPE_BACKGROUND_RPS,
    radarDeadlineMs: env.RADAR_DEADLINE_MS,
    shutdownDelayMs: env.SHUTDOWN_DELAY_SECONDS * SECOND,
    scanIntervalHours: env.SCAN_INTERVAL_HOURS,
    scanDailyLimit: env.SCAN_DAILY_LIMIT,
    retentionDays: env.RETENTION_DAYS,
    trustedProxies: env.TRUSTED_PROXIES,
    geoip: {
      city: env.GEOIP_CITY_DB ?? null,
      asn: env.GEOIP_ASN_DB ?? null,
      anonymous: env.GEOIP_ANONYMOUS_DB ?? null,
    },
    dnsResolver,
    smtpUrl: smtp && urlOf(smtp),
    smtpRequiresTls: requiresTls(env, mode),
    mailFrom: env.MAIL_FROM ?? `Gatehouse <no-reply@${mailDomain}>`,
    warnings: [...warnings, ...(databaseUrl ? tlsWarnings(databaseUrl, environment) : [])],
  };
}

export const loadConfig = (): Config => parseConfig(readEnvironment());

/** For a copy into the database at `url`. The source is the data folder, whatever the settings name. */
export function parseCopyConfig(
  environment: Environment,
  url: string,
): { config: Config; target: string; warnings: string[] } {
  const parsed = DatabaseUrl.safeParse(unquoted(url));
  if (!parsed.success) throw new UsageError(`The URL ${parsed.error.issues[0]?.message}`);
  const { values, problems } = readDelivered(environment);
  if (problems.length > 0) throw new UsageError(problems.join("\n"));
  const rest = Object.entries(environment).filter(([name]) => !name.includes("DATABASE_"));
  const target = withExplicitTls(
    urlOf(withLogin(parsed.data, values.DATABASE_USER, values.DATABASE_PASSWORD)),
    environment,
  );
  return {
    config: parseConfig(Object.fromEntries(rest)),
    target,
    warnings: tlsWarnings(target, environment),
  };
}
