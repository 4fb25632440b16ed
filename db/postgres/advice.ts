/** What to change when a connection fails because of its URL, or of how the other end is set up. */
import { causeOf } from "./errors";

/** By Node's code for the error, or by its words: a pooler gives all its errors one SQLSTATE. */
const ADVICE: [RegExp, string][] = [
  [
    /SELF_SIGNED_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT/,
    "Its certificate comes from an authority that is not known here. Download the authority's certificate from your database's host, and add sslrootcert=/path/to/ca.pem to the URL. Or set sslmode=no-verify, which encrypts but can't tell your server from an impostor.",
  ],
  [
    /ERR_TLS_CERT_ALTNAME_INVALID/,
    "Use a host name that the certificate has. Or, to check only its authority, put sslmode=verify-ca&uselibpqcompat=true beside sslrootcert in the URL.",
  ],
  [/CERT_HAS_EXPIRED/, "Renew the server's certificate, or the one that sslrootcert names."],
  [
    /does not support SSL/,
    "Turn TLS on there, or set sslmode=disable in the URL if the network between is private.",
  ],
  [
    /no encryption|SSL (connection is )?required|connection is insecure/i,
    "If it takes only TLS, add sslmode=verify-full to the URL.",
  ],
  [
    /does not offer channel binding/,
    "It takes TLS, a SCRAM password, and a server or pooler that supports it. Where that can't be had, put channel_binding=prefer&sslmode=verify-full in the URL.",
  ],
  [
    /^(ENOENT|EACCES|EISDIR) \1: /,
    "The URL's sslrootcert, sslcert and sslkey must each be the whole path of a file that Gatehouse can read.",
  ],
  [
    /unsupported startup parameter/,
    "A pooler doesn't pass that on. Take it out of the URL, and set it for the user instead, as in `alter role gatehouse set search_path = gatehouse`.",
  ],
  [
    /authentication failed|no such user|Tenant or user not found|password must be a/i,
    "Check the user and the password. Supabase's pooler wants the project in the user's name, as in postgres.PROJECT.",
  ],
  [
    /^42P07 /,
    "Another program has a table of that name. Give Gatehouse a database or a schema of its own, as docs/deploy.md shows.",
  ],
  [/no such database/, "Name a database that the pooler's own settings list."],
  [
    /not allowed in statement pooling mode/,
    "Gatehouse needs transactions, so set the pooler's pool_mode to transaction.",
  ],
];

export function adviceOn(error: unknown): string | null {
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  return ADVICE.find(([sign]) => sign.test(`${code} ${causeOf(error)}`))?.[1] ?? null;
}
