/** The gate before every new session, whichever endpoint makes it. */
import type { Session } from "better-auth";
import type { Verdict } from "../gate.js";
import { ask, enforce, type Setup } from "./ask.js";
import { beginChallenge } from "./challenge.js";
import { customerField, handOver } from "./customer.js";
import type { AppUser } from "./options.js";
import { progressOf, type Context } from "./request.js";
import { findUnfinished, finishSignUp, lookAtStripe } from "./sign-up.js";

type NewSession = Session & Record<string, unknown>;

/** A session that is renewed, as at a change of password, and an admin's impersonation are no logins. */
const isLogin = (ctx: Context, { userId, impersonatedBy }: NewSession): boolean =>
  !impersonatedBy && ![ctx.context.session?.user.id, progressOf(ctx).admitted].includes(userId);

/** The two-factor plugin deletes this session before anyone gets it, and makes another after its own check. */
function awaitsSecondFactor(ctx: Context, user: AppUser): boolean {
  const hooks = ctx.context.getPlugin("two-factor")?.hooks?.after ?? [];
  const mayBeTrusted = ctx.getCookie(ctx.context.createAuthCookie("trust_device").name);
  return Boolean(user.twoFactorEnabled) && !mayBeTrusted && hooks.some((hook) => hook.matcher(ctx));
}

/** Stores the Customer for a user who had none, before the Stripe plugin can make a second. */
async function keepCustomer(
  setup: Setup,
  ctx: Context,
  user: AppUser,
  customer: string,
): Promise<void> {
  const field = customerField(ctx.context, setup.options);
  if (!field || user[field]) return;
  await ctx.context.internalAdapter.updateUser(user.id, { [field]: customer });
  await setup.orWarn(ctx.context, "hand the Customer to the Stripe plugin", () =>
    handOver(ctx, user, customer, { isSignUp: false, isNew: false }),
  );
}

/** A user whose sign-up never passed is judged as a sign-up again, or logging in would skip its challenge. */
async function judge(setup: Setup, ctx: Context, user: AppUser): Promise<Verdict> {
  const auth = ctx.context;
  const signUp = await findUnfinished(auth, user);
  const known = await setup.customerOf(auth, user);
  const verdict = signUp
    ? await ask(
        setup,
        ctx,
        "registration",
        { ...user, id: signUp.id },
        known ?? (await lookAtStripe(setup, auth, user)),
      )
    : await ask(setup, ctx, "login", user, known);
  enforce(setup, ctx, verdict);
  if (verdict.user.customer) await keepCustomer(setup, ctx, user, verdict.user.customer);
  return verdict;
}

/** Gives the fields to store with the session, or throws. */
export async function beforeSession(
  setup: Setup,
  ctx: Context,
  session: NewSession,
): Promise<Partial<Session>> {
  if (!isLogin(ctx, session)) return {};
  const progress = progressOf(ctx);
  const user = await ctx.context.internalAdapter.findUserById(session.userId);
  if (!user) throw new Error(`There is no user ${session.userId} for this session.`);
  if (awaitsSecondFactor(ctx, user)) return {};

  const signUp = progress.signUp?.email === user.email ? progress.signUp : undefined;
  const verdict = signUp?.verdict ?? (await judge(setup, ctx, user));
  if (verdict.action === "admit") {
    if (!signUp) progress.verdict = verdict;
    // A mailed link meets a challenge without the code page.
    await setup.gate(ctx.context).endOtherSessions(verdict);
    return {};
  }
  progress.challenge = await beginChallenge(setup, ctx, verdict, user.id);
  // Throwing here would take the new user with it. So this session is stored expired, and then deleted.
  if (ctx.path === "/sign-up/email") return { expiresAt: new Date(Date.now() - 60_000) };
  throw progress.challenge;
}

export async function afterSession(setup: Setup, ctx: Context, { userId }: Session): Promise<void> {
  const progress = progressOf(ctx);
  const { verdict } = progress;
  if (verdict?.action !== "admit") return;
  delete progress.verdict;
  progress.admitted = userId;
  await setup.gate(ctx.context).report(verdict, "success");
  if (verdict.type !== "registration" || verdict.failed_open) return;
  const user = await ctx.context.internalAdapter.findUserById(userId);
  if (user) await finishSignUp(setup, ctx, user, verdict);
}
