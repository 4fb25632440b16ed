/** `gatehouse-client/authjs`: `NextAuth`, for next-auth 5, with the gate in every sign-in. */
import NextAuth, { AuthError, type NextAuthConfig, type NextAuthResult } from "next-auth";
import { cookies, headers } from "next/headers";
import { redirect as navigate } from "next/navigation";
import type { NextRequest } from "next/server";
import {
  guardSignIn,
  RESUME,
  resumingConfig,
  type SignIn,
  type UserOptions,
  type Waiting,
} from "./authjs-sign-in.js";
import { basePathOf, signedInUser, withLastingToken, withScript } from "./authjs-setup.js";
import type { Visit } from "./cookies.js";
import { environment, Gate, type GateOptions, type Verdict } from "./gate.js";
import type { AccessResult } from "./index.js";
import { redirect, withCookies } from "./responses.js";

/** The code page is among Auth.js's own routes, and the secret is Auth.js's unless you pass one. */
export interface AuthjsOptions extends UserOptions, Partial<Omit<GateOptions, "basePath">> {}

export interface GatehouseAuthResult extends NextAuthResult {
  /** What the user who is signed in may use, or null if nobody is. Fails open. */
  access: () => Promise<(AccessResult & { external_id: string; customer: string | null }) | null>;
}

/** Where a sign-in leads in place of where Auth.js would go. */
interface Detour {
  location: string;
  cookies: string[];
  blocked?: true;
}

/** As Auth.js's own, which next-auth doesn't export. */
class AccessDenied extends AuthError {
  static type = "AccessDenied";
  override name = "AccessDenied";
}

/** A server action sets cookies through Next, which takes them in parts. */
async function setCookies(lines: string[]): Promise<void> {
  const jar = await cookies();
  for (const line of lines) {
    const [name = "", value = ""] = line.split(/[=;]/);
    const maxAge = Number(/Max-Age=(\d+)/.exec(line)?.[1]);
    jar.set(name, value, {
      maxAge,
      httpOnly: true,
      sameSite: "lax",
      secure: /; Secure/.test(line),
    });
  }
}

export default function GatehouseAuth(
  given: Parameters<typeof NextAuth>[0],
  options: AuthjsOptions = {},
): GatehouseAuthResult {
  const configFor = async (request?: NextRequest): Promise<NextAuthConfig> =>
    withLastingToken(typeof given === "function" ? await given(request) : given);

  // Made on first use, since `next build` loads this file without the settings.
  let made: Gate<Waiting> | undefined;
  function gateFor(config: NextAuthConfig): Gate<Waiting> {
    const secret = config.secret ?? environment("AUTH_SECRET") ?? environment("NEXTAUTH_SECRET");
    return (made ??= new Gate({
      secret: [secret].flat()[0] ?? "",
      loginPath: config.pages?.signIn ?? `${basePathOf(config)}/signin`,
      // Vercel overwrites this header. Elsewhere Next passes on whatever the visitor sent.
      ...(environment("VERCEL") &&
        !environment("GATEHOUSE_IP_HEADER") && { ipHeader: "x-real-ip" }),
      ...options,
      basePath: `${basePathOf(config)}/gatehouse`,
    }));
  }

  async function keepCustomer({ user }: Verdict, { newCustomer }: Waiting): Promise<void> {
    if (newCustomer && user.customer) await options.onCustomer?.(String(user.id), user.customer);
  }

  /** Acts on the verdict, once Auth.js has said where it would go next. */
  async function finish(
    { asked, config }: SignIn,
    visit: Visit,
    next: URL,
  ): Promise<Detour | null> {
    if (!asked) return null;
    const { verdict, waiting } = asked;
    const gate = gateFor(config);
    if (verdict.action === "block") {
      const errorPage = config.pages?.error ?? `${basePathOf(config)}/error`;
      return { location: `${errorPage}?error=AccessDenied`, cookies: [], blocked: true };
    }
    // The app's own `jwt` callback refused, or something failed after the gate had been asked.
    if (waiting.token === null || !asked.complete) await gate.report(verdict, "other");
    else if (verdict.action === "admit")
      await gate.admit(verdict, () => keepCustomer(verdict, waiting));
    else {
      const returnTo = next.pathname + next.search + next.hash;
      return gate.challenge(visit, { verdict, returnTo, data: waiting });
    }
    return null;
  }

  async function handle(request: NextRequest): Promise<Response> {
    const config = await configFor(request);
    const base = basePathOf(config);
    const { pathname } = new URL(request.url);
    if (pathname.startsWith(`${base}/gatehouse/`)) {
      const answer = await gateFor(config).handle(request, async ({ verdict, data, returnTo }) => {
        await keepCustomer(verdict, data);
        await NextAuth(resumingConfig(config, data)).signIn(RESUME, {
          redirect: false,
          redirectTo: returnTo,
        });
        return redirect(request, returnTo);
      });
      return answer ?? new Response(null, { status: 404 });
    }

    const signIn = guardSignIn(config, options, () => gateFor(config), request);
    const response = await NextAuth(signIn.config).handlers.POST(request);
    if (pathname === `${base}/signin`) return withScript(response, `${base}/gatehouse/browser.js`);
    if (!signIn.asked) return response;
    const location = response.headers.get("location");
    const sentTo = location ?? ((await response.clone().json()) as { url: string }).url;
    const next = new URL(sentTo, request.url);
    const detour = await finish(signIn, request, next);
    if (!detour) return response;
    // The `signIn` of next-auth/react asks for the address as JSON, and goes there itself.
    const answer = request.headers.has("x-auth-return-redirect")
      ? Response.json({ url: new URL(detour.location, next).href })
      : new Response(null, { status: 303, headers: { Location: detour.location } });
    return withCookies(answer, [...response.headers.getSetCookie(), ...detour.cookies]);
  }

  const signIn = async (
    ...[provider, fields = {}, query]: Parameters<NextAuthResult["signIn"]>
  ): Promise<string> => {
    const [config, visit] = [await configFor(), { headers: await headers() }];
    const guarded = guardSignIn(config, options, () => gateFor(config), visit);
    const sent = fields instanceof FormData ? Object.fromEntries(fields) : fields;
    const next: unknown = await NextAuth(guarded.config)
      .signIn(provider, { ...sent, redirect: false }, query)
      .catch(async (error: unknown) => {
        if (guarded.asked) await gateFor(config).report(guarded.asked.verdict, "other");
        throw error;
      });
    const detour = await finish(guarded, visit, new URL(String(next), "http://app.invalid"));
    if (detour?.blocked) throw new AccessDenied("Gatehouse refused this sign-in");
    if (detour) await setCookies(detour.cookies);
    const url = detour?.location ?? String(next);
    return (sent.redirect ?? true) ? navigate(url) : url;
  };

  async function access(): ReturnType<GatehouseAuthResult["access"]> {
    const config = await configFor();
    const user = await signedInUser(config, options);
    if (!user) return null;
    const answer = await gateFor(config).client.accountAccess(user.id);
    return { ...answer, external_id: String(user.id), customer: user.customer };
  }

  return {
    // `auth` of a lazy configuration wraps middleware differently, so a plain one stays plain.
    ...NextAuth(typeof given === "function" ? configFor : withLastingToken(given)),
    handlers: { GET: handle, POST: handle },
    signIn: signIn as NextAuthResult["signIn"],
    access,
  };
}
