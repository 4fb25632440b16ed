/** Lets simulated people go through the product's own paths, at times in the past. */
import type { Database, Tx } from "@/db/connection";
import { lock, WHOLE_STORE } from "@/db/locks";
import { findAccountByEmail } from "@/db/queries/accounts/accounts";
import { listCases } from "@/db/queries/dashboard/queue";
import { findMember, type Member } from "@/lib/auth/sessions";
import type { Visitor } from "@/lib/auth/visitor";
import { receiveWebhook } from "@/lib/billing/webhook";
import { passTime } from "@/lib/demo/simulator/clock";
import { Company } from "@/lib/demo/simulator/company";
import type { Store } from "@/lib/demo/simulator/store";
import { signWebhook } from "@/lib/demo/simulator/webhooks";
import { enter, enterApp, saveCard, type Manner } from "@/lib/demo/stage/people";
import { proveEmail } from "@/lib/gate/proof";
import { claim, runJob } from "@/lib/jobs/queue";
import { workUntilIdle } from "@/lib/jobs/worker";
import { prepay } from "@/lib/plan/prepay";
import { spend } from "@/lib/plan/spend";
import { subscribe } from "@/lib/plan/wallet";
import { createMetrics } from "@/lib/platform/metrics";
import { findLinkHolder, readAccess } from "@/lib/restrictions/access";
import { readStanding } from "@/lib/restrictions/standing";
import { resolveRing, type RingResolution } from "@/lib/review/rings/resolve";
import { resolveCase } from "@/lib/review/verdicts";
import type { AttemptType } from "@/lib/risk/vocabulary";
import { performRun, takeRun } from "@/lib/scans/run";
import type { Services } from "@/lib/services";
import { Breaker } from "@/lib/stripe/breaker";
import { sharedChoices } from "@/lib/stripe/radar-choice";
import { HANDLERS } from "@/lib/worker/worker";
import { directStripe } from "./direct-stripe";
import { enterInBrief } from "./in-brief";
import type { Browser } from "./people";

export interface Scene {
  /** How long before the demo's first start. */
  daysAgo: number;
  play: (past: Past) => unknown;
}

export const at = (daysAgo: number, play: Scene["play"]): Scene => ({ daysAgo, play });

export const inOrder = (scenes: Scene[]): Scene[] =>
  scenes.toSorted((a, b) => b.daysAgo - a.daysAgo);

export interface AppManner extends Pick<Manner, "givesUp"> {
  /** What Stripe knows of the browser from elsewhere. */
  score?: number;
  adBlocker?: boolean;
  /** The app names a Customer that it made before it had Gatehouse. */
  hasCustomer?: boolean;
}

export type Review = Pick<RingResolution, "verdict" | "note" | "ban" | "blockDomains">;

const REVIEWER = "A simulated reviewer";

/** Makes every read and write a part of this transaction. Writes still take turns. */
function inside(db: Database, tx: Tx): Database {
  let last: Promise<unknown> = Promise.resolve();
  function write<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    const done = last.then(() => work(tx));
    last = done.catch(() => undefined);
    return done;
  }
  return { ...db, read: tx, longRead: tx, write };
}

export class Past {
  readonly company: Company;
  /** No mail, webhook or alert leaves these, and nothing is counted as this server's work. */
  services: Services;
  readonly #store: Store;
  /** The sessions of those who came through the form. A restart loses them. */
  readonly #tokens = new Map<string, string>();
  #time = 0;

  constructor(
    private readonly live: Services,
    store: Store,
  ) {
    // Each look at the clock moves it a little, so that a scene's steps keep their order.
    const now = (): number => this.#time++;
    const [metrics, nothing] = [createMetrics(), (): Promise<void> => Promise.resolve()];
    this.#store = store.withClock(() => this.#time);
    this.company = new Company(this.#store);
    this.services = {
      ...live,
      config: { ...live.config, dnsResolver: null, scanDailyLimit: Number.MAX_SAFE_INTEGER },
      now,
      billingNow: now,
      stripe: directStripe(this.#store, now, metrics),
      pacer: { turn: nothing },
      breaker: new Breaker(),
      mailer: { send: nothing, verify: nothing },
      metrics,
      silent: true,
    };
  }

  /** Gatehouse and the simulator each keep all of the work, or none of it. */
  commit<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    return this.live.db.write((tx) => {
      const db = inside(this.live.db, tx);
      this.services = { ...this.services, db, radarChoices: sharedChoices(db) };
      return this.#store.together(() => work(tx));
    }, WHOLE_STORE);
  }

  moveTo(time: number): void {
    this.#time = Math.round(time);
  }

  /** Does what the worker would have done by now. The present's jobs are not due yet. */
  #work(): Promise<void> {
    return workUntilIdle(this.services, HANDLERS);
  }

  /** Delivers Stripe's webhooks too, so it is only for the time before the server listens. */
  async catchUp(): Promise<void> {
    passTime(this.#store);
    const outbox = this.#store.sql<{ json: string }>("delete from outbox returning json");
    await this.#work();
    for (let events; (events = outbox.all()).length > 0;) {
      for (const { json } of events)
        await receiveWebhook(this.services, Buffer.from(json), signWebhook(json));
      await this.#work();
    }
  }

  async run(): Promise<void> {
    await this.catchUp();
    const run = await takeRun(this.services, "schedule");
    if (run) await performRun(this.services, run, new AbortController().signal);
    await this.catchUp();
  }

  /** At our own form. A new address is confirmed. */
  async visit(type: AttemptType, email: string, browser: Visitor, manner?: Manner): Promise<void> {
    const { services } = this;
    const token = await enter(services, this.company, type, email, browser, manner);
    if (token.ok) this.#tokens.set(email, token.value);
    if (token.ok && type === "registration")
      await this.#as(email, ({ accountId }) =>
        services.db.write((tx) => proveEmail(services, tx, accountId), [lock.account(accountId)]),
      );
    await this.#work();
  }

  /** In the company's own app. */
  async visitApp(
    type: AttemptType,
    email: string,
    browser: Browser,
    { score, adBlocker, hasCustomer, givesUp }: AppManner = {},
  ): Promise<void> {
    const { services, company } = this;
    const radarSession = adBlocker ? "" : company.radarSession(browser.deviceId, score);
    const customer = hasCustomer ? company.call("POST /v1/customers", { email }).id : null;
    const visit = { type, email, customer, radarSession, ...browser };
    const { decision } = await enterApp(services, visit, { givesUp });
    if (decision !== "allow") return this.#work();
    // Its report is then the only job, and looking for every other kind would take as long again.
    for (const job of await claim(services, "report_outcome", 1))
      await runJob(services, HANDLERS.report_outcome, job);
  }

  /** The same, but without its calls to Stripe. */
  async visitInBrief(
    type: AttemptType,
    email: string,
    browser: Browser,
    manner: AppManner & { score: number },
  ): Promise<void> {
    const visit = { type, email, browser, ...manner };
    if ((await enterInBrief(this.services, this.company, visit)) !== "allow") await this.#work();
  }

  /** Does the work as the account, if its session is still open. */
  async #as(email: string, work: (member: Member) => Promise<unknown>): Promise<void> {
    const member = await findMember(this.services, this.#tokens.get(email) ?? "");
    if (member) await work(member);
  }

  startPlan(email: string, card: string, holder = email): Promise<void> {
    return this.#as(email, async (member) => {
      await saveCard(this.services, this.company, member, { card, holder });
      await subscribe(this.services, member);
    });
  }

  spend(email: string, units: number): Promise<void> {
    return this.#as(email, (member) => spend(this.services, member, units));
  }

  /** Pays what the app's user is asked to prepay, through their pay link. */
  async prepay(email: string): Promise<void> {
    const { services } = this;
    const { read } = services.db;
    const account = await findAccountByEmail(read, "api", email);
    if (!account) return;
    const link = (await readAccess(services, read, account.id)).pay_url;
    const token = link && new URL(link).searchParams.get("token");
    const payer = token && (await findLinkHolder(services, token));
    const { prepayment } = (await readStanding(services, read, account.id)).access;
    if (!payer || !prepayment) return;
    await prepay(services, payer, {
      ...prepayment,
      radarSession: this.company.radarSession(email),
    });
    await this.catchUp();
  }

  /** Resolves the open cases of every account whose email holds this text, and their rings as one. */
  async review(q: string, review: Review): Promise<void> {
    const { services } = this;
    const { rows } = await listCases(services.db.read, { q, status: "open" });
    const order = { ...review, by: REVIEWER };
    for (const ring of new Set(rows.flatMap(({ ringId }) => ringId ?? [])))
      await resolveRing(services, ring, order);
    for (const { id, ringId } of rows) if (!ringId) await resolveCase(services, id, order);
    await this.#work();
  }
}
