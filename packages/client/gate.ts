/**
 * What all adapters share. An adapter makes one `Gate`, and does three things with it:
 *
 * 1. After the password check, and before any session exists, it calls `ask`. Then it passes the
 *    verdict to `admit` with the work that opens the session, or to `challenge` and sends the browser
 *    on with the cookies that this gives, or answers with a refusal.
 * 2. It hands the requests under `basePath` to `handle`, which serves the code page and the browser
 *    script. When a code passes, `handle` calls back, and the adapter opens the session.
 * 3. It offers `client.accountAccess` to the app.
 *
 * The browser's signals come in the cookie that `remember` of ./browser.js writes.
 */
import { clientAddress, type AddressOptions } from "./address.js";
import { CodePage, type Step } from "./code-page.js";
import type { Visit } from "./cookies.js";
import { Gatehouse, GatehouseError, type AttemptResult } from "./index.js";
import { PendingCookie } from "./pending.js";
import { ScriptCopy } from "./script-copy.js";
import { localPath } from "./responses.js";
import { readSignals, type BrowserSignals } from "./signals.js";
import type { AttemptParams, FreeCredit } from "./types.js";

export interface GateOptions extends AddressOptions {
  /** Encrypts a login that waits for its code. Your session secret will do. */
  secret: string;
  /** `GATEHOUSE_URL` by default. */
  url?: string;
  /** `GATEHOUSE_API_KEY` by default. */
  key?: string;
  deadlineMs?: number;
  /** Your product's name, for the code's mail and page. */
  productName?: string;
  /** Where the code page and the browser script are served. */
  basePath?: string;
  /** Where someone starts again whose code is used up. "/" by default. */
  loginPath?: string;
  /** What becomes of a challenged user who has no email to send a code to. "allow" by default. */
  withoutEmail?: "allow" | "block";
  /** Ends all of a user's sessions. It is called after the riskiest logins' codes, before the new session opens. */
  endSessions?: (userId: string) => unknown;
  /** Hears of each outage, and of whatever else leaves a user unchecked. `console.warn` by default. */
  onWarning?: (message: string) => void;
  /** Hears of each decision, with its score and findings. What it throws becomes a warning. */
  onAttempt?: (attempt: AttemptResult) => unknown;
}

export interface GateUser {
  id: string | number;
  email?: string | null;
  /** The Stripe Customer that you bill, if there is one already. */
  customer?: string | null;
}

export interface Question {
  /** Gatehouse corrects it for a user whom it has let in before, or whose sign-up it stopped. */
  type: AttemptParams["type"];
  user: GateUser;
  metadata?: AttemptParams["metadata"];
  /** In place of those in the cookie. */
  signals?: Partial<BrowserSignals>;
}

export interface Verdict {
  action: "admit" | "challenge" | "block";
  type: AttemptParams["type"];
  /** Null if Gatehouse gave no answer. */
  attempt: string | null;
  /** Its `customer` is the one to store and to bill. */
  user: Required<GateUser>;
  free_credit: FreeCredit;
  failed_open: boolean;
  end_other_sessions: boolean;
}

/** What waits in the browser, encrypted, until the code passes. */
export interface Held<Data> {
  verdict: Verdict;
  /** A path of the app's own. */
  returnTo: string;
  /** Whatever the adapter needs to open the session. It goes through JSON. */
  data: Data;
}

/** Not every runtime has `process`. */
export function environment(name: string): string | undefined {
  return (globalThis as { process?: { env?: Record<string, string> } }).process?.env?.[name];
}

export class Gate<Data = undefined> {
  readonly client: Gatehouse;
  /** The two that `handle` answers. */
  readonly paths: { script: string; verify: string };
  readonly #options: GateOptions;
  readonly #warn: (message: string) => void;
  readonly #codePage: CodePage<Data>;
  readonly #script: ScriptCopy;

  constructor(options: GateOptions) {
    const { url = environment("GATEHOUSE_URL"), key = environment("GATEHOUSE_API_KEY") } = options;
    if (!url) throw new GatehouseError("Set GATEHOUSE_URL, or pass `url`.", "invalid_url");
    if (!key) throw new GatehouseError("Set GATEHOUSE_API_KEY, or pass `key`.", "invalid_key");
    this.client = new Gatehouse({ url, key, deadlineMs: options.deadlineMs });
    const base = (options.basePath ?? "/gatehouse").replace(/\/$/, "");
    this.paths = { script: `${base}/browser.js`, verify: `${base}/verify` };
    this.#options = { ipHeader: environment("GATEHOUSE_IP_HEADER"), ...options };
    this.#warn = options.onWarning ?? ((message) => console.warn(`Gatehouse: ${message}`));
    this.#script = new ScriptCopy(url);
    this.#codePage = new CodePage(this.client, new PendingCookie(options.secret), {
      path: this.paths.verify,
      loginPath: options.loginPath ?? "/",
      productName: options.productName,
      warn: this.#warn,
    });
  }

  /** Fails open to `admit`. It throws only for a mistake in the set-up, such as a wrong key. */
  async ask(visit: Visit, { type, user, metadata, signals }: Question): Promise<Verdict> {
    const email = user.email || null;
    const attempt = await this.client.attempt({
      type,
      infer_type: true,
      email,
      external_id: String(user.id),
      customer: user.customer || null,
      ip: clientAddress(visit, this.#options),
      user_agent: visit.headers.get("user-agent")?.slice(0, 500),
      referrer: visit.headers.get("referer")?.slice(0, 500),
      metadata,
      ...readSignals(visit.headers, signals),
    });
    try {
      await this.#options.onAttempt?.(attempt);
    } catch (error) {
      this.#warn(`onAttempt failed. ${String(error)}`);
    }
    const verdict: Verdict = {
      action: "admit",
      type: attempt.failed_open ? type : attempt.type,
      attempt: attempt.id,
      user: { id: user.id, email, customer: attempt.customer },
      free_credit: attempt.free_credit,
      failed_open: attempt.failed_open,
      end_other_sessions: false,
    };
    if (attempt.failed_open) this.#warn(`Letting a user in unchecked. ${attempt.cause}`);
    else if (attempt.decision === "block") verdict.action = "block";
    else if (attempt.decision === "challenge" && attempt.email) {
      verdict.action = "challenge";
      verdict.end_other_sessions = attempt.end_other_sessions;
    } else if (attempt.decision === "challenge" && this.#options.withoutEmail === "block") {
      await this.report(verdict, "challenge_failed");
      verdict.action = "block";
    } else if (attempt.decision === "challenge")
      this.#warn(`Letting in a challenged user who has no email for a code (${attempt.id}).`);
    return verdict;
  }

  /** Opens the session, and reports whether that worked. */
  async admit<T>(verdict: Verdict, openSession: () => T | Promise<T>): Promise<T> {
    let opened: T;
    try {
      opened = await openSession();
    } catch (error) {
      await this.report(verdict, "other");
      throw error;
    }
    await this.report(verdict, "success");
    return opened;
  }

  /** For an adapter that can't use `admit`. It never throws: a lost report is no reason to fail a login. */
  async report(
    { attempt }: Verdict,
    result: "success" | "challenge_failed" | "other",
  ): Promise<void> {
    if (attempt === null) return;
    const cause = await this.client
      .outcome(
        attempt,
        result === "success" ? { outcome: result } : { outcome: "failed", reason: result },
      )
      .then((answer) => answer.failed_open && answer.cause, String);
    if (cause) this.#warn(`The outcome of ${attempt} was not reported. ${cause}`);
  }

  /** Has the code mailed. `cookies` are Set-Cookie values, and `location` is the code page's path. */
  challenge(
    visit: Visit,
    { verdict, returnTo, data }: Omit<Held<Data>, "returnTo"> & { returnTo?: unknown },
  ): Promise<{ location: string; cookies: string[] }> {
    return this.#codePage.begin(visit, { verdict, returnTo: localPath(returnTo), data });
  }

  /** For a challenge that has been met. It never throws: whoever met it must get in. */
  async endOtherSessions({ end_other_sessions, user }: Verdict): Promise<void> {
    if (!end_other_sessions) return;
    const { endSessions } = this.#options;
    const left = `User ${user.id} keeps their other sessions.`;
    try {
      if (endSessions) await endSessions(String(user.id));
      else this.#warn(`${left} Pass \`endSessions\` to end them.`);
    } catch (error) {
      this.#warn(`${left} ${String(error)}`);
    }
  }

  /** Checks a code from the app's own screen or, given null, has a new one mailed. */
  async answer(visit: Visit, code: string | null): Promise<Step<Data>> {
    const step = await this.#codePage.answer(visit, code);
    if (step.result === "passed") await this.endOtherSessions(step.held.verdict);
    return step;
  }

  /** Null for a request that is not the gate's. Gatehouse has recorded the outcome when `passed` is called. */
  async handle(
    request: Request,
    passed: (held: Held<Data>) => Response | Promise<Response>,
  ): Promise<Response | null> {
    const { pathname } = new URL(request.url);
    if (pathname === this.paths.script) return this.#script.serve();
    if (pathname !== this.paths.verify) return null;
    return this.#codePage.handle(request, async (held) => {
      await this.endOtherSessions(held.verdict);
      return passed(held);
    });
  }
}
