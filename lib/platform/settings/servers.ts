/** The mail server and the database. Each is given as a URL, or in parts. */
import { isLoopback } from "../network";
import type { Mode } from "../modes";
import { addressOf, urlOf, type Connection } from "./connection-url";
import type { Settings } from "./schema";

/** A URL may leave its login out, so that the password can be kept apart. */
export const withLogin = (url: Connection, user = "", password = ""): Connection => ({
  ...url,
  user: url.user || user,
  password: url.password || password,
});

function smtpInParts({ SMTP_HOST, SMTP_PORT, SMTP_SECURE }: Settings): Connection | undefined {
  if (!SMTP_HOST) return undefined;
  const secure = SMTP_SECURE ?? SMTP_PORT === 465;
  const address = addressOf(SMTP_HOST, SMTP_PORT ?? (secure ? 465 : 587));
  return { scheme: secure ? "smtps" : "smtp", user: "", password: "", address };
}

export function smtpOf(env: Settings): Connection | null {
  const url = env.SMTP_URL ?? smtpInParts(env);
  return url ? withLogin(url, env.SMTP_USER, env.SMTP_PASSWORD) : null;
}

function databaseInParts(env: Settings): Connection | undefined {
  const { DATABASE_HOST, DATABASE_PORT = 5432, DATABASE_NAME, DATABASE_SSLMODE } = env;
  if (!DATABASE_HOST || !DATABASE_NAME) return undefined;
  const options = DATABASE_SSLMODE ? `?sslmode=${DATABASE_SSLMODE}` : "";
  const address = `${addressOf(DATABASE_HOST, DATABASE_PORT)}/${encodeURI(DATABASE_NAME)}${options}`;
  return { scheme: "postgres", user: "", password: "", address };
}

export function databaseUrlOf(env: Settings): string | null {
  const url = env.DATABASE_URL ?? databaseInParts(env);
  return url ? urlOf(withLogin(url, env.DATABASE_USER, env.DATABASE_PASSWORD)) : null;
}

/** Whether mail waits for TLS, or else doesn't go. Whoever sits on the way can strip a mere offer of it. */
export function requiresTls(env: Settings, mode: Mode): boolean {
  const smtp = smtpOf(env);
  if (env.SMTP_REQUIRE_TLS !== undefined || !smtp) return env.SMTP_REQUIRE_TLS ?? false;
  const { hostname, searchParams: options } = new URL(urlOf(smtp));
  // These are nodemailer's options. The first two name another server, and the rest waive TLS.
  const isLocal = isLoopback(hostname) && !options.has("service") && !options.has("proxy");
  const isWaived =
    options.get("requireTLS") === "false" ||
    options.get("ignoreTLS") === "true" ||
    options.get("opportunisticTLS") === "true";
  return mode === "live" && smtp.password !== "" && !isLocal && !isWaived;
}
