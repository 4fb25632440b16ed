/** Puts the question to Gatehouse, and turns a refusal into Better Auth's kind of answer. */
import type { AuthContext } from "better-auth";
import { APIError } from "better-auth/api";
import { Gate, type Question, type Verdict } from "../gate.js";
import { GatehouseError } from "../index.js";
import { customerField } from "./customer.js";
import type { AppUser, GatehouseOptions } from "./options.js";
import { ERRORS } from "./protocol.js";
import { hasProof, queryOf, visitorOf, type Context } from "./request.js";

/** What is needed to open the session once the code has passed. */
export interface Login {
  userId: string;
  /** The endpoint at which the login began. */
  path: string;
  params: Context["params"];
  dontRemember: boolean;
  returnTo: string;
}

/** The options, and what is made from them once Better Auth's own are known. */
export class Setup {
  #gate: Gate<Login> | undefined;

  constructor(readonly options: GatehouseOptions) {}

  /** Made on first use, so that a build or a migration runs without Gatehouse's settings. */
  gate(auth: AuthContext): Gate<Login> {
    const base = auth.baseURL ? new URL(auth.baseURL).pathname : auth.options.basePath;
    return (this.#gate ??= new Gate({
      ...this.options,
      productName: this.options.productName ?? auth.options.appName,
      secret: auth.secret,
      basePath: `${(base ?? "/api/auth").replace(/\/$/, "")}/gatehouse`,
      ipHeader: undefined,
      endSessions:
        this.options.endSessions ?? ((id) => auth.internalAdapter.deleteUserSessions(id)),
      onWarning: (message) => this.warn(auth, message),
    }));
  }

  warn(auth: AuthContext, message: string): void {
    if (this.options.onWarning) this.options.onWarning(message);
    else auth.logger.warn(`Gatehouse: ${message}`);
  }

  /** For work that must not fail a login. It gives undefined if the work threw. */
  async orWarn<T>(auth: AuthContext, what: string, work: () => T): Promise<Awaited<T> | undefined> {
    try {
      return await work();
    } catch (error) {
      this.warn(auth, `Could not ${what}. ${String(error)}`);
      return undefined;
    }
  }

  /** The one that the app has for this user. */
  async customerOf(auth: AuthContext, user: AppUser): Promise<string | null> {
    const field = customerField(auth, this.options);
    const stored = field && user[field];
    if (stored && typeof stored === "string") return stored;
    const find = (): unknown => this.options.customerOf?.(user);
    const found = await this.orWarn(auth, "find the user's Customer", find);
    return typeof found === "string" ? found : null;
  }
}

/** Better Auth gives an anonymous user, or a wallet's, an address under a domain that can't exist. */
const realEmail = ({ email, isAnonymous }: AppUser): string | null =>
  isAnonymous || email.endsWith(".invalid") ? null : email;

/** Someone who has just proved their mailbox has met a challenge already. */
export async function ask(
  setup: Setup,
  ctx: Context,
  type: Question["type"],
  user: AppUser,
  customer: string | null,
): Promise<Verdict> {
  const { emailOf = realEmail, metadataOf } = setup.options;
  const { signals, ip, userAgent, referrer = "" } = await visitorOf(ctx);
  const askWith = (named: string | null): Promise<Verdict> =>
    setup.gate(ctx.context).ask(
      { headers: new Headers({ "user-agent": userAgent, referer: referrer }), ip },
      {
        type,
        user: { id: user.id, email: emailOf(user), customer: named },
        signals,
        metadata: metadataOf?.(user),
      },
    );
  const verdict = await askWith(customer).catch((error: unknown) => {
    if (!(error instanceof GatehouseError) || error.code !== "customer_taken") throw error;
    setup.warn(ctx.context, `User ${user.id} has the Customer of another account, ${customer}.`);
    return askWith(null);
  });
  return verdict.action === "challenge" && hasProof(ctx)
    ? { ...verdict, action: "admit" }
    : verdict;
}

/** Throws if the visitor may not go on. */
export function enforce(setup: Setup, ctx: Context, verdict: Verdict): void {
  const blocked = verdict.action === "block";
  if (!blocked && !(verdict.failed_open && setup.options.failOpen === false)) return;
  const code = blocked ? "GATEHOUSE_BLOCKED" : "GATEHOUSE_UNAVAILABLE";
  // A mailed link is opened as a page. Its endpoint has checked these addresses.
  const { errorCallbackURL, callbackURL } = queryOf(ctx);
  const page = hasProof(ctx) && (errorCallbackURL ?? callbackURL);
  if (typeof page === "string" && ctx.context.isTrustedOrigin(page, { allowRelativePaths: true })) {
    const url = new URL(page, ctx.context.baseURL);
    url.searchParams.set("error", code);
    url.searchParams.set("error_description", ERRORS[code]);
    throw ctx.redirect(url.href);
  }
  throw new APIError(blocked ? "FORBIDDEN" : "SERVICE_UNAVAILABLE", {
    code,
    message: ERRORS[code],
  });
}
