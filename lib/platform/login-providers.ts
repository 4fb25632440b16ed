/** The outside providers that people may log in through, and their settings. */
import { z } from "zod";
import { hasLogin, isLoopback } from "./network";

/** By Auth.js's id. Where `issuer` is null, each installation has its own. */
const PROVIDERS = {
  sso: { name: "single sign-on", issuer: null },
  google: { name: "Google", issuer: "https://accounts.google.com" },
  github: { name: "GitHub", issuer: "https://github.com/login/oauth" },
  auth0: { name: "Auth0", issuer: null },
  keycloak: { name: "Keycloak", issuer: null },
  okta: { name: "Okta", issuer: null },
} as const;

/** `sso` is for operators, and the others are for customers. */
type ProviderId = keyof typeof PROVIDERS;
const IDS = Object.keys(PROVIDERS) as ProviderId[];

export interface LoginProvider {
  id: ProviderId;
  name: string;
  issuer: string;
  clientId: string;
  clientSecret: string;
}

/** Who someone is at a provider. A subject means nothing at another issuer. */
export interface Identity {
  issuer: string;
  subject: string;
}

/** The names of the settings for the client's id, its secret and, where it is needed, the issuer. */
export function settingsOf(id: ProviderId): string[] {
  if (id === "sso") return ["OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET", "OIDC_ISSUER"];
  const endings = PROVIDERS[id].issuer ? ["ID", "SECRET"] : ["ID", "SECRET", "ISSUER"];
  return endings.map((ending) => `AUTH_${id.toUpperCase()}_${ending}`);
}

/** TLS is all that shows who answered for a provider. */
export const isSafeEndpoint = (url: URL): boolean =>
  url.protocol === "https:" || (url.protocol === "http:" && isLoopback(url.hostname));

function isIssuer(value: string): boolean {
  const url = URL.parse(value);
  if (!url || !isSafeEndpoint(url) || hasLogin(value) || value.includes("/.well-known/"))
    return false;
  return url.href === url.origin + url.pathname;
}

const Issuer = z
  .string()
  .refine(
    isIssuer,
    "must be the provider's issuer: an https address such as https://login.example.com, with no password, no query and no /.well-known/… ending.",
  );

export const PROVIDER_SETTINGS: Record<string, z.ZodOptional<z.ZodString>> = Object.fromEntries(
  IDS.flatMap(settingsOf).map((name) => [
    name,
    (name.endsWith("_ISSUER") ? Issuer : z.string()).optional(),
  ]),
);

/** A provider's settings go together. */
export function incompleteProviders(env: Record<string, unknown>): string[] {
  return IDS.map(settingsOf).flatMap((names) => {
    const given = names.find((name) => env[name] !== undefined);
    const missing = given ? names.filter((name) => env[name] === undefined) : [];
    return missing.map((name) => `${name} is missing. Set all of ${names.join(", ")}, or none.`);
  });
}

export function readProviders(env: Record<string, unknown>): LoginProvider[] {
  return IDS.flatMap((id) => {
    const [clientId, clientSecret, issuer = PROVIDERS[id].issuer] = settingsOf(id).map((name) =>
      z.string().optional().parse(env[name]),
    );
    return clientId && clientSecret && issuer
      ? [{ id, name: PROVIDERS[id].name, issuer, clientId, clientSecret }]
      : [];
  });
}

/** The address to register with the provider. */
export const callbackUrl = (appUrl: string, { id }: LoginProvider): string =>
  `${appUrl}/api/auth/callback/${id}`;
