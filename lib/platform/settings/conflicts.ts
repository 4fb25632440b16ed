import { incompleteProviders } from "../login-providers";
import type { Mode } from "../modes";
import { isLoopback } from "../network";
import { modeOf, type Settings } from "./schema";
import { databaseUrlOf, smtpOf } from "./servers";

/** Half a server must not pass for none, which means SQLite, or mail that goes to files. */
function incompleteServers(env: Settings): (string | false)[] {
  const smtp = smtpOf(env);
  const hasLogin = Boolean(env.SMTP_USER ?? env.SMTP_PASSWORD);
  return [
    databaseUrlOf(env) === null &&
      Boolean(env.DATABASE_HOST ?? env.DATABASE_USER ?? env.DATABASE_PASSWORD) &&
      `${env.DATABASE_HOST ? "DATABASE_NAME" : "DATABASE_HOST"} is missing. PostgreSQL needs DATABASE_HOST and DATABASE_NAME, or DATABASE_URL.`,
    hasLogin && !smtp && "SMTP_HOST is missing. A mail server's login needs that, or SMTP_URL.",
    hasLogin && smtp?.user === "" && "SMTP_USER is missing. Set it beside SMTP_PASSWORD.",
    hasLogin && smtp?.password === "" && "SMTP_PASSWORD is missing. Set it beside SMTP_USER.",
  ];
}

/** Settings that are each well formed, but wrong together. */
export function conflicts(env: Settings, mode: Mode): string[] {
  const demo = mode === "demo";
  const local = "Demo mode shows everyone's mail, so it stays on this machine";
  const { STRIPE_PUBLISHABLE_KEY: publishable, STRIPE_API_BASE: apiBase } = env;
  return [
    ...incompleteProviders(env),
    ...incompleteServers(env),
    databaseUrlOf(env) !== null &&
      env.AUTH_SECRET === undefined &&
      "AUTH_SECRET is required with PostgreSQL, and must be the same on every server. Make one with `openssl rand -base64 32`; after `copy-to`, use the one that it named.",
    demo &&
      !isLoopback(env.HOST) &&
      `HOST must be a loopback address, such as 127.0.0.1. ${local}; set STRIPE_SECRET_KEY to leave it.`,
    demo &&
      env.APP_URL !== undefined &&
      !isLoopback(new URL(env.APP_URL).hostname) &&
      `APP_URL must be a loopback address. ${local}; set STRIPE_SECRET_KEY to leave it.`,
    demo &&
      publishable !== undefined &&
      "STRIPE_SECRET_KEY is missing. Set it beside STRIPE_PUBLISHABLE_KEY, or unset both for the demo.",
    demo &&
      apiBase !== undefined &&
      "STRIPE_API_BASE needs STRIPE_SECRET_KEY. Set that, or unset both for the demo.",
    !demo &&
      publishable !== undefined &&
      modeOf(publishable) !== mode &&
      "STRIPE_PUBLISHABLE_KEY and STRIPE_SECRET_KEY must both be test keys, or both live keys.",
    mode === "live" &&
      apiBase?.startsWith("http:") &&
      "STRIPE_API_BASE must be https with a live key, which would otherwise travel in the clear.",
    mode === "live" &&
      env.APP_URL?.startsWith("http:") &&
      !isLoopback(new URL(env.APP_URL).hostname) &&
      "APP_URL must be https with a live key, or passwords and cookies would travel in the clear.",
    mode === "live" &&
      smtpOf(env) === null &&
      "SMTP_URL is required with a live key, or a challenged customer would never get their code. SMTP_HOST can take its place.",
  ].filter((problem) => typeof problem === "string");
}
