/** What the plugin knows of the request in hand: who is visiting, and how far their attempt has come. */
import type { GenericEndpointContext } from "better-auth";
import { addOAuthServerContext, getIP, getOAuthState, type APIError } from "better-auth/api";
import type { Visit } from "../cookies.js";
import type { Verdict } from "../gate.js";
import { readSignals, type BrowserSignals } from "../signals.js";
import { SIGNALS_FIELD } from "./protocol.js";
import { records } from "./records.js";

export type Context = GenericEndpointContext;

interface Progress {
  /** From the client plugin. Without them, the cookie is read. */
  signals?: BrowserSignals;
  visitor?: Visitor;
  /** An admission whose outcome has not been reported yet. */
  verdict?: Verdict;
  /** The user whom this request creates. */
  signUp?: { email: string; verdict: Verdict; madeCustomer: boolean; unclaimed: boolean };
  /** The user who has passed the gate in this request. */
  admitted?: string;
  /** The answer that sends the visitor for their code. */
  challenge?: APIError;
}

interface Visitor {
  signals: BrowserSignals;
  ip: string | null;
  userAgent: string;
  referrer?: string;
}

/** Whoever gets a session here has just shown what a code would: a mailbox, a phone, or a session's approval. */
const PROOF_PATHS = [
  "/magic-link/verify",
  "/verify-email",
  "/sign-in/email-otp",
  "/email-otp/verify-email",
  "/phone-number/verify",
  "/device/token",
];

const linkRequests = records<Visitor>("link");

export const hasProof = (ctx: Context): boolean => PROOF_PATHS.includes(ctx.path);

/** Better Auth makes a new `context` for each request, and shares it among that request's hooks. */
export function progressOf(ctx: Context): Progress {
  return ((ctx.context as { gatehouse?: Progress }).gatehouse ??= {});
}

export const queryOf = (ctx: Context): Record<string, unknown> =>
  (ctx.query ?? {}) as Record<string, unknown>;

const headersOf = (ctx: Context): Headers => ctx.headers ?? ctx.request?.headers ?? new Headers();

/** Short and without its query, since OAuth's state may be kept in a cookie. */
const referrerOf = (ctx: Context): string | undefined =>
  headersOf(ctx).get("referer")?.split("?")[0]?.slice(0, 200);

export function visitOf(ctx: Context): Visit {
  const headers = headersOf(ctx);
  return { headers, url: ctx.context.baseURL, ip: getIP(headers, ctx.context.options) };
}

/** Takes the signals out of the body, before the endpoint's schema drops or refuses them. */
export async function takeSignals(ctx: Context): Promise<void> {
  const body = ctx.body as Record<string, unknown>;
  const signals = readSignals(headersOf(ctx), body[SIGNALS_FIELD] as Partial<BrowserSignals>);
  delete body[SIGNALS_FIELD];
  progressOf(ctx).signals = signals;
  // It is stored only if this request goes on to an OAuth provider.
  await addOAuthServerContext({ gatehouse: { ...signals, referrer: referrerOf(ctx) } });
}

export async function visitorOf(ctx: Context): Promise<Visitor> {
  return (progressOf(ctx).visitor ??= await findVisitor(ctx));
}

async function findVisitor(ctx: Context): Promise<Visitor> {
  const token = ctx.path === "/magic-link/verify" && queryOf(ctx).token;
  const asker = typeof token === "string" && (await linkRequests.take(ctx.context, token));
  if (asker) return asker;
  const { headers, ip = null } = visitOf(ctx);
  const carried = (await getOAuthState())?.serverContext?.gatehouse as
    (BrowserSignals & Pick<Visitor, "referrer">) | undefined;
  const signals = readSignals(headers, progressOf(ctx).signals ?? carried);
  const referrer = carried ? carried.referrer : referrerOf(ctx);
  return { signals, ip, userAgent: headers.get("user-agent") ?? "", referrer };
}

interface MagicLinkOptions {
  expiresIn?: number;
  sendMagicLink(link: { token: string }, ctx?: Context): unknown;
}

/**
 * A link is often opened in another browser, which has collected nothing. So the one that asked for it
 * is kept under the link's token, which Better Auth shows to `sendMagicLink` alone.
 */
export function followMagicLinks(auth: Context["context"]): void {
  const options = auth.getPlugin("magic-link")?.options as MagicLinkOptions | undefined;
  if (!options) return;
  const send = options.sendMagicLink.bind(options);
  options.sendMagicLink = async (link, ctx) => {
    if (ctx)
      await linkRequests.save(auth, link.token, await visitorOf(ctx), options.expiresIn || 300);
    return send(link, ctx);
  };
}
