/** The challenge as a visitor meets it. Nothing here fails open: only Gatehouse's "passed" lets someone in. */
import { cleanCode } from "./code.js";
import type { Visit } from "./cookies.js";
import type { Held } from "./gate.js";
import { GatehouseError, type Gatehouse } from "./index.js";
import type { PendingCookie } from "./pending.js";
import { escapeHtml, page, redirect, withCookies } from "./responses.js";

interface Pending<Data> {
  held: Held<Data>;
  /** The form repeats it, which another site's can't. */
  csrf: string;
}

interface Settings {
  path: string;
  loginPath: string;
  productName: string | undefined;
  warn: (message: string) => void;
}

export const MAX_FORM_BYTES = 1024;

const NOTICES = {
  sent: "We sent you a new code.",
  not_sent: "We couldn’t send a code just now. Wait a moment, then ask for a new one.",
  no_more: "We can’t send any more codes for now. Use the latest one, or log in again later.",
  malformed: "Enter the six digits from the mail.",
  wrong: "That code is not right. Check the latest mail, and try again.",
  too_many: "Too many codes have been tried for this account. Try again later.",
  unchecked: "We couldn’t check the code just now. Try again in a moment.",
};
type Notice = keyof typeof NOTICES;
const OVER = "This code has expired, or has been used or tried too often.";

/** What came of a code, or of asking for one. `cookies` are Set-Cookie values. */
export type Step<Data> = { cookies: string[] } & (
  { result: "passed"; held: Held<Data> } | { result: Notice | "over"; message: string }
);

/** Anyone may post here, so a long body is not read to its end. */
async function readForm(request: Request): Promise<URLSearchParams> {
  const reader = request.body?.getReader();
  const decoder = new TextDecoder();
  let text = "";
  while (reader && text.length <= MAX_FORM_BYTES) {
    const { done, value } = await reader.read();
    if (done) return new URLSearchParams(text);
    text += decoder.decode(value, { stream: true });
  }
  return new URLSearchParams();
}

const codeOf = (error: unknown): string => (error instanceof GatehouseError ? error.code : "");

/** Gatehouse knows of no open challenge for this attempt: it has passed, failed or expired. */
const isOver = (error: unknown): boolean =>
  ["challenge_ended", "not_found", "no_email"].includes(codeOf(error));

export class CodePage<Data> {
  constructor(
    private readonly client: Gatehouse,
    private readonly cookie: PendingCookie<Pending<Data>>,
    private readonly settings: Settings,
  ) {}

  async begin(visit: Visit, held: Held<Data>): Promise<{ location: string; cookies: string[] }> {
    const cookies = await this.cookie.write(visit, { held, csrf: crypto.randomUUID() });
    const notice = await this.#send(held);
    return { location: this.#pathWith(notice === "sent" ? null : "not_sent"), cookies };
  }

  async handle(
    request: Request,
    passed: (held: Held<Data>) => Response | Promise<Response>,
  ): Promise<Response> {
    const pending = await this.cookie.read(request);
    if (!pending) return this.#startAgain();
    if (request.method !== "POST")
      return this.#form(pending, new URL(request.url).searchParams.get("notice"));
    const form = await readForm(request);
    // As from a tab that an earlier login left open.
    if (form.get("csrf") !== pending.csrf) return redirect(request, this.#pathWith(null));

    const result = form.has("resend")
      ? await this.#send(pending.held)
      : await this.#check(pending.held, form.get("code") ?? "");
    if (result !== "passed" && result !== "over") return redirect(request, this.#pathWith(result));
    const response =
      result === "passed" ? await passed(pending.held) : redirect(request, this.#pathWith(null));
    return withCookies(response, this.cookie.clear(request));
  }

  /** For an app's own screen, whose framework must refuse other sites' requests. A null `code` asks for a new one. */
  async answer(visit: Visit, code: string | null): Promise<Step<Data>> {
    const held = (await this.cookie.read(visit))?.held;
    const result = held && (await (code === null ? this.#send(held) : this.#check(held, code)));
    if (!held || !result || result === "over")
      return { result: "over", message: OVER, cookies: this.cookie.clear(visit) };
    if (result === "passed") return { result, held, cookies: this.cookie.clear(visit) };
    return { result, message: NOTICES[result], cookies: [] };
  }

  async #send({ verdict }: Held<Data>): Promise<Notice | "over"> {
    try {
      const params = { product_name: this.settings.productName };
      const answer = await this.client.sendCode(verdict.attempt ?? "", params);
      if (answer.failed_open) throw new Error(answer.cause);
      return "sent";
    } catch (error) {
      if (isOver(error)) return "over";
      if (/^(no_more_resends|too_many_)/.test(codeOf(error))) return "no_more";
      this.settings.warn(`No code was sent for ${verdict.attempt}. ${String(error)}`);
      return "not_sent";
    }
  }

  async #check({ verdict }: Held<Data>, typed: string): Promise<Notice | "passed" | "over"> {
    const code = cleanCode(typed);
    if (!/^\d{6}$/.test(code)) return "malformed";
    try {
      const answer = await this.client.checkCode(verdict.attempt ?? "", code);
      if (answer.failed_open) throw new Error(answer.cause);
      if (answer.passed === true) return "passed";
      return answer.tries_left > 0 ? "wrong" : "over";
    } catch (error) {
      if (codeOf(error) === "no_code_sent") return "not_sent";
      if (codeOf(error) === "too_many_codes") return "too_many";
      if (isOver(error)) return "over";
      this.settings.warn(`The code for ${verdict.attempt} was not checked. ${String(error)}`);
      return "unchecked";
    }
  }

  #pathWith(notice: Notice | null): string {
    return this.settings.path + (notice ? `?notice=${notice}` : "");
  }

  #form({ held, csrf }: Pending<Data>, name: string | null): Response {
    const { path, productName } = this.settings;
    const notice = name && Object.hasOwn(NOTICES, name) ? NOTICES[name as Notice] : null;
    const invalid = name === "wrong" || name === "malformed";
    return page(
      "Check your email",
      `<p>To go on${productName ? ` to ${escapeHtml(productName)}` : ""}, enter the code that we sent to
<strong>${escapeHtml(held.verdict.user.email ?? "you")}</strong>.</p>
${notice ? `<p id="notice" role="${name === "sent" ? "status" : "alert"}">${notice}</p>` : ""}
<form method="post" action="${escapeHtml(path)}">
<input type="hidden" name="csrf" value="${csrf}">
<label for="code">Code</label>
<input id="code" name="code" inputmode="numeric" autocomplete="one-time-code" required autofocus
${notice ? `aria-describedby="notice" aria-invalid="${invalid}"` : ""}>
<button>Verify</button>
<button name="resend" formnovalidate>Send a new code</button>
</form>`,
    );
  }

  #startAgain(): Response {
    return page(
      "Start again",
      `<p role="alert">${OVER}</p>
<p><a href="${escapeHtml(this.settings.loginPath)}">Back to the login</a></p>`,
    );
  }
}
