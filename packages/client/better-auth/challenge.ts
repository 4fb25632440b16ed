/** Holds a login back for its code, and takes it up again once the code has passed. */
import { APIError, getOAuthState } from "better-auth/api";
import { deleteSessionCookie, setSessionCookie } from "better-auth/cookies";
import type { Held, Verdict } from "../gate.js";
import type { Login, Setup } from "./ask.js";
import type { AppUser } from "./options.js";
import { ERRORS } from "./protocol.js";
import { progressOf, visitOf, type Context } from "./request.js";
import { finishSignUp } from "./sign-up.js";

/** As Better Auth calls one. Its published type knows of no body. */
type Hook = (ctx: object) => Promise<{ headers: Headers; response: unknown }>;

/** Where the login would have led. The app's pages may have another origin than Better Auth. */
async function destinationOf(ctx: Context, verdict: Verdict): Promise<string> {
  const oauth = await getOAuthState();
  const wanted: unknown =
    (verdict.type === "registration" && oauth?.newUserURL) ||
    oauth?.callbackURL ||
    (ctx.body as { callbackURL?: unknown } | undefined)?.callbackURL;
  const isTrusted = (url: unknown): url is string =>
    typeof url === "string" &&
    url.length <= 2000 &&
    ctx.context.isTrustedOrigin(url, { allowRelativePaths: true });
  const target = isTrusted(wanted) ? wanted : "/";
  const origin = visitOf(ctx).headers.get("origin");
  return isTrusted(origin) && URL.canParse(target, origin) ? new URL(target, origin).href : target;
}

/** Has the code mailed, and gives the answer that sends the visitor to enter it. */
export async function beginChallenge(
  setup: Setup,
  ctx: Context,
  verdict: Verdict,
  userId: string,
): Promise<APIError> {
  const { authCookies, secret, baseURL } = ctx.context;
  const visit = visitOf(ctx);
  const data: Login = {
    userId,
    path: ctx.path,
    params: ctx.params,
    dontRemember:
      (ctx.body as { rememberMe?: unknown } | undefined)?.rememberMe === false ||
      Boolean(await ctx.getSignedCookie(authCookies.dontRememberToken.name, secret)),
    returnTo: await destinationOf(ctx, verdict),
  };
  const { location, cookies } = await setup.gate(ctx.context).challenge(visit, { verdict, data });
  const url = baseURL ? new URL(location, baseURL).href : location;
  const headers = new Headers();
  for (const cookie of cookies) headers.append("Set-Cookie", cookie);
  const { request } = ctx;
  if (request?.method === "GET" || request?.headers.get("sec-fetch-mode") === "navigate") {
    headers.set("Location", url);
    return new APIError("FOUND", undefined, headers);
  }
  const code = "GATEHOUSE_CHALLENGE";
  return new APIError("UNAUTHORIZED", { code, message: ERRORS[code], url }, headers);
}

export async function dropNewSession(ctx: Context): Promise<void> {
  const { newSession, internalAdapter } = ctx.context;
  if (!newSession) return;
  deleteSessionCookie(ctx, true);
  await internalAdapter.deleteSession(newSession.session.token);
  ctx.context.setNewSession(null);
}

/**
 * Other plugins act after a login by its endpoint, as two-factor does when it holds a session back. They
 * get their turn here, or a challenge would be a way around them. Gives what the last one answered.
 */
async function runLoginHooks(ctx: Context, login: Login, user: AppUser): Promise<unknown> {
  const { path, params } = login;
  const asLogin = { ...ctx, path, params, body: { email: user.email }, returnHeaders: true };
  let answer: unknown;
  for (const hook of ctx.context.options.plugins?.flatMap(({ hooks }) => hooks?.after ?? []) ??
    []) {
    // One that matches this endpoint too is run by Better Auth.
    if (!hook.matcher(asLogin) || hook.matcher(ctx)) continue;
    const result = await (hook.handler as unknown as Hook)(asLogin);
    for (const cookie of result.headers.getSetCookie())
      ctx.responseHeaders.append("Set-Cookie", cookie);
    answer = result.response ?? answer;
  }
  return answer;
}

/** Opens the session. If another plugin then holds it back, `instead` is that plugin's answer. */
export async function resume(
  setup: Setup,
  ctx: Context,
  { verdict, data: login }: Held<Login>,
): Promise<{ instead: unknown } | null> {
  const { internalAdapter } = ctx.context;
  const user = await internalAdapter.findUserById(login.userId);
  progressOf(ctx).admitted = login.userId;
  const session = user && (await internalAdapter.createSession(user.id, login.dontRemember));
  if (!user || !session)
    throw new APIError("FORBIDDEN", {
      code: "GATEHOUSE_BLOCKED",
      message: ERRORS.GATEHOUSE_BLOCKED,
    });
  if (verdict.type === "registration") await finishSignUp(setup, ctx, user, verdict);
  await setSessionCookie(ctx, { session, user }, login.dontRemember);
  // The hooks read the new cookie here. If it stayed, Better Auth would add these headers to themselves for ever.
  const { responseHeaders } = ctx.context as { responseHeaders?: Headers };
  Object.assign(ctx.context, { responseHeaders: ctx.responseHeaders });
  try {
    const instead = await runLoginHooks(ctx, login, user);
    return ctx.context.newSession ? null : { instead };
  } catch (error) {
    await dropNewSession(ctx);
    throw error;
  } finally {
    Object.assign(ctx.context, { responseHeaders });
  }
}
