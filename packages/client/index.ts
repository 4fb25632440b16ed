/** `gatehouse-client`: the HTTP API, on `fetch`. It imports nothing of the server. */
import type {
  Access,
  Attempt,
  AttemptParams,
  Case,
  CasesParams,
  CodeChecked,
  CodeSent,
  Erasure,
  List,
  OutcomeParams,
  PageParams,
  ResolutionParams,
  ResolvedRing,
  Ring,
  RingResolutionParams,
  Scan,
  SendCodeParams,
} from "./types.js";

export { cleanCode } from "./code.js";
export type * from "./types.js";

export interface ClientOptions {
  /** Where Gatehouse is, such as http://127.0.0.1:3000. */
  url: string;
  key: string;
  /** For one call, with its retry. Keep it above the server's RADAR_DEADLINE_MS. 4000 by default. */
  deadlineMs?: number;
}

/** Gatehouse refused the call (a wrong key, bad input), or a call that can't fail open got no answer. */
export class GatehouseError extends Error {
  override readonly name = "GatehouseError";

  constructor(
    message: string,
    readonly code: string,
    /** Null if there was no answer. */
    readonly status: number | null = null,
    readonly param: string | null = null,
  ) {
    super(message);
  }
}

/** Gatehouse gave no answer, and this is what to do without one. */
export interface FailedOpen {
  failed_open: true;
  cause: string;
}

export type Answered<T> = T & { failed_open: false };
export type AttemptResult =
  | Answered<Attempt>
  | (FailedOpen & { id: null; decision: "allow"; free_credit: "granted"; customer: string | null });
export type AccessResult = Answered<Access> | (FailedOpen & Access);

export interface CallOptions {
  /** One is made up if left out, and covers the client's own retry. */
  idempotencyKey?: string;
}

const RETRY_PAUSE_MS = 100;
const RING_DEADLINE_MS = 300_000;
const UNAVAILABLE = "unavailable";
/** Every reply of Gatehouse's has one of these. */
const OWN_FIELDS = ["id", "state", "data", "customer", "erased", "tries_left"];

const OPEN_ACCESS: Access = {
  state: "ok",
  amount: null,
  currency: null,
  pay_url: null,
  free_credit: "granted",
};

async function readReply<T>(response: Response): Promise<T> {
  const { status, ok } = response;
  const body: unknown = await response.json().catch(() => null);
  // Whatever else answers at this address must not pass for a decision.
  if (ok && typeof body === "object" && body !== null && OWN_FIELDS.some((name) => name in body))
    return body as T;
  const error = (body as { error?: { code?: string; message?: string; param?: string } } | null)
    ?.error;
  const message = error?.message ?? `The answer had status ${status}, and was not Gatehouse's.`;
  // Any other 4xx, or a redirect, is a mistake in the call or the set-up. Failing open would hide it.
  const passing = ok || status >= 500 || status === 429 || status === 408;
  throw new GatehouseError(
    message,
    passing ? UNAVAILABLE : (error?.code ?? "unexpected_reply"),
    status,
    error?.param ?? null,
  );
}

async function failingOpen<T, Fallback>(
  call: Promise<T>,
  fallback: Fallback,
): Promise<Answered<T> | (FailedOpen & Fallback)> {
  try {
    return { ...(await call), failed_open: false };
  } catch (error) {
    if (!(error instanceof GatehouseError) || error.code !== UNAVAILABLE) throw error;
    return { ...fallback, failed_open: true, cause: error.message };
  }
}

const query = ({ limit, cursor, ring }: CasesParams): string =>
  `?${new URLSearchParams({ ...(limit && { limit: String(limit) }), ...(cursor && { cursor }), ...(ring && { ring }) }).toString()}`;

export class Gatehouse {
  readonly #base: string;
  readonly #authorization: Headers;
  readonly #deadlineMs: number;

  constructor({ url, key, deadlineMs = 4000 }: ClientOptions) {
    // Checked here, since a bad address or header would later look like an outage, and fail open.
    if (!/^[\w-]+$/.test(key ?? ""))
      throw new GatehouseError("The API key is missing or malformed.", "invalid_key");
    if (!/^https?:\/\//.test(url ?? ""))
      throw new GatehouseError("The url must begin with http:// or https://.", "invalid_url");
    this.#base = `${new URL(url).href.replace(/\/$/, "")}/api/v1`;
    this.#authorization = new Headers({ Authorization: `Bearer ${key}` });
    this.#deadlineMs = deadlineMs;
  }

  /** Call it after the password check. Fails open to `allow`. */
  attempt(params: AttemptParams, options?: CallOptions): Promise<AttemptResult> {
    const fallback = {
      id: null,
      decision: "allow" as const,
      free_credit: "granted" as const,
      customer: params.customer ?? null,
    };
    return failingOpen(this.#call<Attempt>("/attempts", params, options), fallback);
  }

  /** Says what came of an attempt. For one that failed open, whose id is null, there is nothing to say. */
  outcome(
    attemptId: string | null,
    params: OutcomeParams,
  ): Promise<Answered<Attempt> | FailedOpen> {
    if (attemptId === null)
      return Promise.resolve({ failed_open: true, cause: "The attempt itself failed open." });
    return failingOpen(
      this.#call<Attempt>(`/attempts/${encodeURIComponent(attemptId)}/outcome`, params),
      {},
    );
  }

  /**
   * Mails a code for a challenged attempt, or a new one. If it fails open no code may be coming, so
   * treat the attempt as one that failed open. A limit on mail is no outage, and throws.
   */
  sendCode(
    attemptId: string,
    params: SendCodeParams = {},
    options?: CallOptions,
  ): Promise<Answered<CodeSent> | FailedOpen> {
    const path = `/attempts/${encodeURIComponent(attemptId)}/code`;
    return failingOpen(this.#call<CodeSent>(path, params, options), {});
  }

  /** Checks what the user typed, and settles the outcome. A code that nobody has checked has not passed. */
  checkCode(
    attemptId: string,
    code: string,
    options?: CallOptions,
  ): Promise<Answered<CodeChecked> | (FailedOpen & { passed: false; tries_left: null })> {
    const path = `/attempts/${encodeURIComponent(attemptId)}/code/check`;
    const unchecked = { passed: false as const, tries_left: null };
    return failingOpen(this.#call<CodeChecked>(path, { code }, options), unchecked);
  }

  /** Call it before serving usage. Fails open to `ok`. */
  access(customer: string): Promise<AccessResult> {
    return failingOpen(
      this.#call<Access>(`/customers/${encodeURIComponent(customer)}/access`),
      OPEN_ACCESS,
    );
  }

  /** The same, by your own id for the user. */
  accountAccess(externalId: string | number): Promise<AccessResult> {
    return failingOpen(
      this.#call<Access>(`/accounts/${encodeURIComponent(externalId)}/access`),
      OPEN_ACCESS,
    );
  }

  /** Call it when a user deletes their account. It throws if there is no answer, and a repeat is harmless. */
  eraseAccount(externalId: string | number): Promise<Erasure> {
    return this.#call(`/accounts/${encodeURIComponent(externalId)}`, undefined, {
      method: "DELETE",
    });
  }

  /** Has the Customer's subscriptions scanned soon, as when you see their usage jump. */
  scan(customer: string): Promise<Answered<{ customer: string }> | FailedOpen> {
    return failingOpen(
      this.#call<{ customer: string }>(`/customers/${encodeURIComponent(customer)}/scan`, {}),
      {},
    );
  }

  /** Takes Stripe's create parameters, and gives Stripe's evaluation. */
  evaluatePayment(
    params: object,
    options?: CallOptions,
  ): Promise<Answered<{ id: string } & Record<string, unknown>> | FailedOpen> {
    return failingOpen(
      this.#call<{ id: string } & Record<string, unknown>>("/payment_evaluations", params, options),
      {},
    );
  }

  getAttempt(id: string): Promise<Attempt> {
    return this.#call(`/attempts/${encodeURIComponent(id)}`);
  }

  listAttempts(page: PageParams = {}): Promise<List<Attempt>> {
    return this.#call(`/attempts${query(page)}`);
  }

  listScans(page: PageParams = {}): Promise<List<Scan>> {
    return this.#call(`/scans${query(page)}`);
  }

  listCases(page: CasesParams = {}): Promise<List<Case>> {
    return this.#call(`/cases${query(page)}`);
  }

  resolveCase(id: string, params: ResolutionParams, options?: CallOptions): Promise<Case> {
    return this.#call(`/cases/${encodeURIComponent(id)}/resolution`, params, options);
  }

  listRings(page: PageParams = {}): Promise<List<Ring>> {
    return this.#call(`/rings${query(page)}`);
  }

  /** Answers once every case is resolved. Thousands take a while, so it waits up to five minutes. */
  resolveRing(
    id: string,
    params: RingResolutionParams,
    options?: CallOptions,
  ): Promise<ResolvedRing> {
    const path = `/rings/${encodeURIComponent(id)}/resolution`;
    return this.#call(path, params, options, Math.max(this.#deadlineMs, RING_DEADLINE_MS));
  }

  /** A POST if there is a body. A broken connection gets one more try, under the same idempotency key. */
  async #call<T>(
    path: string,
    body?: object,
    { idempotencyKey, method = body ? "POST" : "GET" }: CallOptions & { method?: string } = {},
    deadlineMs = this.#deadlineMs,
  ): Promise<T> {
    const headers = new Headers(this.#authorization);
    if (body) headers.set("Idempotency-Key", idempotencyKey ?? crypto.randomUUID());
    if (body) headers.set("Content-Type", "application/json");
    const signal = AbortSignal.timeout(deadlineMs);
    const init: RequestInit = {
      method,
      body: body && JSON.stringify(body),
      headers,
      signal,
      redirect: "manual",
      cache: "no-store",
    };
    const send = (): Promise<Response> => fetch(this.#base + path, init);
    const response = await send()
      .catch(async (error: unknown) => {
        if (signal.aborted) throw error;
        await new Promise((resolve) => setTimeout(resolve, RETRY_PAUSE_MS));
        return send();
      })
      .catch(() => {
        const why = signal.aborted
          ? `did not answer within ${deadlineMs} ms`
          : "could not be reached";
        throw new GatehouseError(`Gatehouse ${why}.`, UNAVAILABLE);
      });
    return readReply(response);
  }
}
