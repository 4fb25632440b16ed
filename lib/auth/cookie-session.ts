/**
 * Auth.js keeps a session's token in an encrypted cookie. This set-up has no HTTP routes, and its
 * provider takes no password: it accepts only the token of a session that the gate has opened.
 */
import NextAuth, { type NextAuthConfig } from "next-auth";
import Credentials from "next-auth/providers/credentials";
import { cookies } from "next/headers";
import { notFound, redirect } from "next/navigation";
import { cache } from "react";
import { getServices } from "@/lib/services";
import { SECOND } from "@/lib/platform/time";
import { readZone, ZONE_COOKIE } from "@/lib/platform/zone";
import { capReached } from "./devices";
import {
  closeSession,
  findMember,
  findOperatorBySession,
  SESSION_LIFETIME,
  type OperatorContext,
  type LoggedInOperator,
  type Member,
  type Operator,
} from "./sessions";
import type { SessionKind } from "./throttles";
import { isTotpRequired } from "./totp";
import { cookieName, isSecure } from "./visitor";

const FIND = { account: findMember, operator: findOperatorBySession } as const;

function settings(kind: SessionKind): NextAuthConfig {
  const services = getServices();
  const { appUrl } = services.config;
  return {
    secret: services.secret,
    trustHost: true,
    useSecureCookies: isSecure(appUrl),
    session: { strategy: "jwt", maxAge: SESSION_LIFETIME[kind] / SECOND },
    cookies: {
      sessionToken: { name: cookieName(appUrl, kind) },
      callbackUrl: { name: cookieName(appUrl, "return") },
    },
    providers: [
      Credentials({
        credentials: { token: {} },
        authorize: async ({ token }) =>
          typeof token === "string" && (await FIND[kind](services, token)) ? { id: token } : null,
      }),
    ],
    callbacks: {
      session: ({ session, token }) => ({ expires: session.expires, user: { id: token.sub } }),
    },
    // Mostly a cookie from before the secret changed, which simply counts as logged out.
    logger: { error: (error) => services.log.warn(`Auth.js: ${error.name}`) },
  };
}

// Two cookies, so that one browser can be a customer and an operator at once.
const AUTH = {
  account: NextAuth(() => settings("account")),
  operator: NextAuth(() => settings("operator")),
};

const tokenOf = cache(
  async (kind: SessionKind): Promise<string> => (await AUTH[kind].auth())?.user?.id ?? "",
);

export async function startCookieSession(kind: SessionKind, token: string): Promise<void> {
  await closeSession(getServices(), await tokenOf(kind));
  await AUTH[kind].signIn("credentials", { token, redirect: false, redirectTo: "/" });
}

export async function endCookieSession(kind: SessionKind): Promise<void> {
  await closeSession(getServices(), await tokenOf(kind));
  await AUTH[kind].signOut({ redirect: false, redirectTo: "/" });
}

/** With CUSTOMER_PAGES=off, our own sign-up, login and customer area don't exist. */
export function requireCustomerPages(): void {
  if (!getServices().config.customerPages) notFound();
}

export const findLoggedInMember = async (): Promise<Member | null> =>
  findMember(getServices(), await tokenOf("account"));

/** For the one page that a device past the cap may see. */
export async function requireAnyMember(): Promise<Member> {
  requireCustomerPages();
  return (await findLoggedInMember()) ?? redirect("/login");
}

export async function requireMember(): Promise<Member> {
  const member = await requireAnyMember();
  return (await capReached(getServices(), member)) === null ? member : redirect("/account/devices");
}

export const findLoggedInOperator = async (): Promise<LoggedInOperator | null> =>
  findOperatorBySession(getServices(), await tokenOf("operator"));

/** For setting up a second factor, which an operator who has one must have passed. */
export async function requireLoggedInOperator(): Promise<LoggedInOperator> {
  const operator = (await findLoggedInOperator()) ?? redirect("/admin/login");
  return operator.awaitsCode ? redirect("/admin/verify") : operator;
}

/** Once for each request, so that what is worked out for an operator can be too. */
export const requireOperator = cache(async (): Promise<OperatorContext> => {
  const services = getServices();
  const operator = await requireLoggedInOperator();
  const owesTotp = operator.totpSeed === null && (await isTotpRequired(services.db.read));
  if (owesTotp || operator.inviteExpiresAt !== null) redirect("/admin/security");
  // A search or an export may read a million rows.
  return {
    ...services,
    db: { ...services.db, read: services.db.longRead },
    operator: operator as Operator,
    timeZone: readZone((await cookies()).get(ZONE_COOKIE)?.value),
  };
});
