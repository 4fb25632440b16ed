/**
 * What the TLS options of a database's URL mean. Hosts write them for psql, whose `require` checks no
 * certificate. Here it does, as it always has, except where that check could only fail.
 */
import type { Environment } from "./names";

/** Supabase and RDS sign their own certificates. An RDS Proxy has a public one. */
const OWN_AUTHORITY = /\.supabase\.com?$|^(?!.*\.proxy-).*\.rds\.amazonaws\.com(\.cn)?$/i;

function partsOf(url: string): { base: string; host: string; options: URLSearchParams } {
  const [, base = url, query] = /^([^?#]*)\??([^#]*)/.exec(url) ?? [];
  const options = new URLSearchParams(query);
  const [, host = ""] = /\/\/(?:[^/]*@)?([^:/]*)/.exec(base) ?? [];
  return { base, host: options.get("host") ?? host, options };
}

/** Node may then know the host's authority. */
const addsAuthorities = (environment: Environment): boolean =>
  Boolean(environment.NODE_EXTRA_CA_CERTS) ||
  environment.NODE_USE_SYSTEM_CA === "1" ||
  /--use-(openssl|system)-ca/.test(environment.NODE_OPTIONS ?? "");

function modeFor(host: string, options: URLSearchParams, environment: Environment): string | null {
  const mode = options.get("sslmode");
  if (options.get("sslrootcert") === "system") return "verify-full";
  if (options.get("uselibpqcompat") === "true") return mode;
  const hasOwnAuthority = OWN_AUTHORITY.test(host) && !options.has("sslrootcert");
  if (mode === "require" || mode === "prefer")
    return hasOwnAuthority && !addsAuthorities(environment) ? "no-verify" : "verify-full";
  if (mode === "verify-ca") return "verify-full";
  // psql tries TLS unasked, so these hosts' URLs often don't ask. The driver would send all in the clear.
  const saysNothing =
    !environment.PGSSLMODE && ![...options.keys()].some((name) => name.startsWith("ssl"));
  return hasOwnAuthority && saysNothing ? "no-verify" : mode;
}

/** Spells the mode out, since the driver has no `sslrootcert=system`, and means to make `require` weaker. */
export function withExplicitTls(url: string, environment: Environment): string {
  const { base, host, options } = partsOf(url);
  const mode = modeFor(host, options, environment);
  const isSystem = options.get("sslrootcert") === "system";
  if (mode === null || (mode === options.get("sslmode") && !isSystem)) return url;
  if (isSystem) options.delete("sslrootcert");
  options.set("sslmode", mode);
  // In a URL, psql reads no + as a space.
  return `${base}?${options.toString().replaceAll("+", "%20")}`;
}

/** Takes what `withExplicitTls` made. */
export function tlsWarnings(url: string, environment: Environment): string[] {
  const { options } = partsOf(url);
  const mode = options.get("sslmode") ?? options.get("ssl") ?? environment.PGSSLMODE;
  const isUnchecked =
    options.get("uselibpqcompat") === "true"
      ? mode === "prefer" || (mode === "require" && !options.has("sslrootcert"))
      : mode === "no-verify";
  return isUnchecked
    ? [
        "The connection to PostgreSQL is encrypted, but its certificate is not verified, so an impostor on the way could read it. " +
          "Download the authority's certificate from your database's host, and put sslmode=verify-full&sslrootcert=/path/to/ca.pem in the URL.",
      ]
    : [];
}
