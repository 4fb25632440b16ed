/** Lets simulated people go through the product's own paths, at times in the past. */
import { createHash } from "node:crypto";
import { lock } from "@/db/locks";
import { findNewestChallenge } from "@/db/queries/attempts/challenges";
import { listCases } from "@/db/queries/dashboard/queue";
import { findMember, type Member } from "@/lib/auth/sessions";
import { codeOf } from "@/lib/auth/signing";
import type { Visitor } from "@/lib/auth/visitor";
import { receiveWebhook } from "@/lib/billing/webhook";
import { passTime } from "@/lib/demo/simulator/clock";
import { Company } from "@/lib/demo/simulator/company";
import type { Store } from "@/lib/demo/simulator/store";
import { signWebhook } from "@/lib/demo/simulator/webhooks";
import { decideAttempt, recordApiOutcome } from "@/lib/gate/api-attempt";
import { enterCode } from "@/lib/gate/challenge";
import { logIn } from "@/lib/gate/log-in";
import { proveEmail } from "@/lib/gate/proof";
import { signUp } from "@/lib/gate/sign-up";
import { workUntilIdle } from "@/lib/jobs/worker";
import { beginCardSetup, finishCardSetup, subscribe } from "@/lib/plan/wallet";
import { newId } from "@/lib/platform/ids";
import { DAY, SECOND } from "@/lib/platform/time";
import { resolveCase, type Resolution } from "@/lib/review/verdicts";
import type { AttemptType } from "@/lib/risk/vocabulary";
import { performRun, takeRun } from "@/lib/scans/run";
import type { Services } from "@/lib/services";
import { HANDLERS } from "@/lib/worker/worker";

export const SAMPLE_PASSWORD = "simulated-password";

export class Stage {
  readonly services: Services;
  readonly company: Company;
  readonly #scenes: { daysAgo: number; play: () => unknown }[] = [];
  readonly #tokens = new Map<string, string>();
  #behind = 0;

  constructor(
    services: Services,
    private readonly store: Store,
  ) {
    const now = (): number => Date.now() - this.#behind;
    this.services = { ...services, now, billingNow: now, pacer: { turn: () => Promise.resolve() } };
    this.company = new Company(store);
  }

  at(daysAgo: number, play: () => unknown): void {
    this.#scenes.push({ daysAgo, play });
  }

  #moveTo(daysAgo: number): void {
    const seconds = Math.round((daysAgo * DAY) / SECOND);
    this.#behind = seconds * SECOND;
    this.store.atomically(() => {
      this.store.set("clockOffset", -seconds);
      passTime(this.store);
    });
  }

  /** Plays the scenes in order of time, and leaves both clocks at the present. */
  async play(): Promise<void> {
    try {
      for (const { daysAgo, play } of this.#scenes.sort((a, b) => b.daysAgo - a.daysAgo)) {
        this.#moveTo(daysAgo);
        await play();
      }
    } finally {
      this.#moveTo(0);
    }
  }

  /** Does what Stripe's webhooks and the worker would have done by now. */
  async catchUp(): Promise<void> {
    for (const { json } of this.store
      .sql<{ json: string }>("delete from outbox returning json")
      .all())
      await receiveWebhook(this.services, Buffer.from(json), signWebhook(json));
    await workUntilIdle(this.services, HANDLERS);
  }

  async run(): Promise<void> {
    await this.catchUp();
    const run = await takeRun(this.services, "schedule");
    if (run) await performRun(this.services, run, new AbortController().signal);
  }

  /** At our own form. A challenge is passed unless the visitor gives up, and a new address is confirmed. */
  async visit(
    type: AttemptType,
    email: string,
    visitor: Visitor,
    { password = SAMPLE_PASSWORD, givesUp = false } = {},
  ): Promise<void> {
    const { services } = this;
    const submission = {
      email,
      password,
      radarSession: this.company.radarSession(visitor.deviceId),
    };
    let step = await (type === "login" ? logIn : signUp)(services, submission, visitor);
    const challenge =
      step.ok &&
      step.value.next === "verify" &&
      !givesUp &&
      (await findNewestChallenge(services.db.read, visitor.deviceId));
    if (challenge) step = await enterCode(services, codeOf(services.secret, challenge), visitor);
    if (!step.ok || step.value.next !== "account") return;
    this.#tokens.set(email, step.value.token);
    if (type === "registration")
      await this.as(email, ({ accountId }) =>
        services.db.write((tx) => proveEmail(services, tx, accountId), [lock.account(accountId)]),
      );
  }

  /** In the company's own app, which calls the API. */
  async visitApp(type: AttemptType, email: string, visitor: Visitor): Promise<void> {
    const attempt = { id: newId("att"), type, email, externalId: null, customer: null, ...visitor };
    await decideAttempt(this.services, {
      ...attempt,
      radarSession: this.company.radarSession(visitor.deviceId),
    });
    await recordApiOutcome(this.services, attempt.id, "success");
  }

  /** Does the work as the account, if its session is still open. */
  async as(email: string, work: (member: Member) => Promise<unknown>): Promise<void> {
    const member = await findMember(this.services, this.#tokens.get(email) ?? "");
    if (member) await work(member);
  }

  /** Makes a test card one holder's own. As they come, all of one number would be tied together. */
  personalise(paymentMethod: string | null, holder: string): void {
    const method = paymentMethod === null ? null : this.store.get("payment_method", paymentMethod);
    const fingerprint = createHash("sha256").update(holder).digest("hex").slice(0, 16);
    if (method?.card) this.store.save({ ...method, card: { ...method.card, fingerprint } });
  }

  /** What a customer does in their area, with the simulator in place of Stripe.js. */
  startPlan(email: string, card: string, holder = email): Promise<void> {
    return this.as(email, async (member) => {
      const secret = await beginCardSetup(this.services, member);
      if (!secret.ok) return;
      const intent = this.company.confirmSetup(secret.value, card);
      this.personalise(this.store.get("setup_intent", intent).payment_method, holder);
      await finishCardSetup(this.services, member, intent);
      await subscribe(this.services, member);
    });
  }

  /** Resolves the open cases of every account whose email holds this text. */
  async review(q: string, resolution: Omit<Resolution, "by">): Promise<void> {
    for (const { id } of (await listCases(this.services.db.read, { q, status: "open" })).rows)
      await resolveCase(this.services, id, { ...resolution, by: "A simulated reviewer" });
  }
}
