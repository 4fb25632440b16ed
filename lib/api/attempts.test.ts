import { describe, expect, test } from "vitest";
import { receiveWebhook } from "@/lib/billing/webhook";
import { completePendingSignals } from "@/lib/demo/simulator/resources/signals";
import { signWebhook } from "@/lib/demo/simulator/webhooks";
import { checkHealth } from "@/lib/health/status";
import { apiOf } from "@/lib/testing/api";
import { ELEVATED, HIGHEST, install } from "@/lib/testing/harness";

const ADA = "ada@example.com";
const V2 = { RADAR_ACCOUNT_API: "account_evaluations" };

async function withApi(settings) {
  const t = await install(settings);
  return { ...t, ...(await apiOf(t)), told: () => [...t.reports(), ...t.activities()].sort() };
}

describe.each([
  [
    "customer evaluations",
    {},
    {
      success: "registration_success",
      restricted: "registration_success",
      failed: "registration_failed:suspected_multi_accounting",
    },
  ],
  [
    "account evaluations",
    V2,
    {
      success: "registration_decision:allowed",
      restricted: "registration_decision:restricted",
      failed: "registration_decision:blocked",
    },
  ],
])("on %s", (_name, settings, REPORT) => {
  test("an attempt has the design's shape, and Stripe hears nothing until the caller says", async () => {
    const t = await withApi(settings);
    const attempt = await t.attempt("registration", ELEVATED);
    expect(attempt).toEqual({
      id: expect.stringMatching(/^att_/),
      type: "registration",
      email: ELEVATED,
      external_id: null,
      customer: t.all("customer")[0].id,
      decision: "challenge",
      policy_decision: "challenge",
      end_other_sessions: false,
      free_credit: "withheld",
      evaluation: {
        id: expect.any(String),
        signal: "multi_accounting",
        score: 65,
        risk_level: "elevated",
      },
      unscored_reason: null,
      findings: [],
      warnings: [],
      outcome: null,
      reported: false,
      created_at: expect.stringMatching(/^\d{4}-.*Z$/),
    });
    await t.retry(20);
    expect([t.told(), t.smtp.mails]).toEqual([[], []]);

    const statuses = [
      await t.finish(attempt.id),
      await t.finish(attempt.id),
      await t.finish(attempt.id, "failed"),
    ].map(({ status }) => status);
    await t.work();
    expect([statuses, t.told()]).toEqual([[200, 200, 409], [REPORT.success]]);
    expect((await t.call(`GET /attempts/${attempt.id}`)).body).toMatchObject({
      outcome: "success",
      reported: true,
    });
  });

  test("a block is reported without a call", async () => {
    const t = await withApi(settings);
    expect(await t.attempt("registration", HIGHEST)).toMatchObject({
      decision: "block",
      outcome: "failed",
    });
    await t.work();
    expect(t.told()).toEqual([REPORT.failed]);
  });

  test("without a Radar Session a sign-up is challenged and then limited, and its device known", async () => {
    const t = await withApi(settings);
    const bare = { radar_session: "rse_unknown", ip: "::ffff:203.0.113.7", device_id: "laptop" };
    const { id, decision, customer, evaluation } = await t.attempt("registration", ADA, bare);
    expect([decision, evaluation.risk_level, (await t.access(customer)).state]).toEqual([
      "challenge",
      "normal",
      "ok",
    ]);
    await t.finish(id);
    await t.work();
    expect([await t.access(customer), t.told()]).toEqual([
      { state: "limited", amount: null, currency: null, pay_url: null, free_credit: "granted" },
      [REPORT.restricted],
    ]);
    const decisionOn = async (device_id) =>
      (await t.attempt("login", ADA, { radar_session: null, device_id })).decision;
    expect([await decisionOn("laptop"), await decisionOn("phone"), await decisionOn(null)]).toEqual(
      ["allow", "challenge", "challenge"],
    );
  });

  test("a login makes no Customer, and is evaluated by email, in an outage too", async () => {
    const t = await withApi(settings);
    t.simulator.setFaults([{ fail: "stored_500", times: 1 }]);
    const attempt = await t.attempt("login", HIGHEST);
    expect(attempt).toMatchObject({
      decision: "allow",
      customer: null,
      evaluation: null,
      unscored_reason: "server_error",
    });
    await t.retry(2);
    expect((await t.call(`GET /attempts/${attempt.id}`)).body).toMatchObject({
      customer: null,
      evaluation: { signal: "account_sharing", score: 80 },
    });
    expect(t.all("customer")).toEqual([]);
  });
});

test("the newer API is asked exactly what the contract says", async () => {
  const t = await withApi(V2);
  const { id, customer, evaluation } = await t.attempt("registration", ADA);
  await t.attempt("login", ADA, {
    radar_session: null,
    ip: "203.0.113.7",
    user_agent: "Test",
    referrer: "https://app.example/login?token=1",
  });
  await t.finish(id, "failed", "other");
  await t.work();
  const occurred_at = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
  const asked = (type, signal, client_details) => ({
    account_details: { customer },
    requested_signals: [signal],
    account_activity_details: { data: { type, [type]: { client_details }, occurred_at } },
  });
  expect(
    t.requests
      .filter(({ path }) => path.startsWith("/v2/"))
      .map(({ version, params }) => [version, params]),
  ).toEqual(
    [
      asked("registration_attempt", "user_multi_accounting", {
        radar_session: t.all("radar.session")[0].id,
      }),
      asked("login_attempt", "user_account_sharing", {
        data: { ip: "203.0.113.7", user_agent: "Test", referrer: "https://app.example/login" },
      }),
      {
        type: "registration_decision",
        registration_decision: { status: "blocked" },
        account_evaluation: evaluation.id,
        account_details: { customer },
        occurred_at,
      },
    ].map((params) => ["2026-12-16.endive", params]),
  );
});

test.each([null, "", "high", "1e1"])(
  "the score %j of the newer API is no score, and never zero",
  async (score) => {
    const t = await withApi(V2);
    const body = JSON.stringify({
      id: "acctevl_1",
      evaluated_signals: { user_account_sharing: { score } },
    });
    t.simulator.setFaults([{ reply: { status: 200, body } }]);
    expect(await t.attempt("login", ADA)).toMatchObject({
      evaluation: null,
      unscored_reason: "no_signal",
    });
  },
);

test.each(["its thin event", "a later look"])(
  "a pending signal gets its outcome, and its score from %s",
  async (how) => {
    const t = await withApi(V2);
    const { store } = t.simulator;
    store.set("leavesSignalsPending", true);
    const attempt = await t.attempt("registration", HIGHEST);
    expect(attempt).toMatchObject({ decision: "allow", unscored_reason: "pending" });
    await t.finish(attempt.id);
    await t.retry(3);
    expect([t.told(), t.rows("cases")]).toEqual([["registration_decision:allowed"], []]);

    completePendingSignals(store);
    const { json } = store.sql("select json from outbox").get();
    if (how === "its thin event")
      await receiveWebhook(t.services, Buffer.from(json), signWebhook(json));
    await (how === "its thin event" ? t.work() : t.retry(3));
    expect([
      t.rows("cases").length,
      (await t.access(attempt.customer)).state,
      t.told().length,
    ]).toEqual([1, "paused", 1]);
  },
);

test("an outcome goes to the API that made its evaluation, after a switch", async () => {
  const t = await withApi();
  const older = await t.attempt("login", ADA);
  t.services.config.accountApi = "account_evaluations";
  const newer = await t.attempt("login", ADA);
  await t.finish(older.id);
  await t.work();
  t.services.config.accountApi = "customer_evaluations";
  await t.finish(newer.id);
  await t.work();
  expect(t.told()).toEqual(["login_decision:allowed", "login_success"]);
});

test("twenty registrations of one email at once make one Customer, and all are scored", async () => {
  const t = await withApi({ RADAR_DEADLINE_MS: "15000" });
  // Were they to take turns at Stripe, twenty would outlast the deadline.
  t.simulator.setFaults([{ delayMs: 1000 }]);
  const attempts = await Promise.all(
    Array.from({ length: 20 }, () => t.attempt("registration", ADA)),
  );
  expect(t.all("customer")).toHaveLength(1);
  expect(
    new Set(attempts.map(({ customer, unscored_reason }) => `${customer} ${unscored_reason}`)),
  ).toEqual(new Set([`${t.all("customer")[0].id} null`]));
});

test("an account is found by external_id, then Customer, then email, and never across kinds", async () => {
  const t = await withApi();
  await t.signUp(ADA);
  t.company.subscribe({ email: ADA });
  await t.run();
  const { customer } = await t.attempt("registration", ADA, { external_id: "1" });
  expect(customer).toBe(t.all("customer")[2].id);
  for (const [email, more] of [
    ["new@example.com", { external_id: "1" }],
    ["newer@example.com", { customer }],
    [" NEWER@example.com", {}],
  ]) {
    expect((await t.attempt("login", email, more)).customer).toBe(customer);
  }
  await t.attempt("registration", "bob@example.com", { external_id: "2" });
  expect(await t.attempt("login", "bob@example.com", { external_id: "2", customer })).toMatchObject(
    { error: { code: "customer_taken", param: "customer" } },
  );
  expect((await t.finish(t.rows("attempts")[0].id, "failed")).status).toBe(409);
});

test("naming a Customer merges its scan account, replaces the old one, and health warns", async () => {
  const t = await withApi();
  const own = t.company.subscribe({ card: "pm_card_riskLevelHighest", usage: 1000 });
  const first = await t.attempt("registration", ADA);
  t.company.subscribe({ customer: first.customer, card: "pm_card_riskLevelElevated", usage: 100 });
  await t.run();
  expect([t.rows("cases").length, (await checkHealth(t.services)).warnings]).toEqual([2, []]);

  expect((await t.attempt("login", ADA, { customer: own.customer })).customer).toBe(own.customer);
  const [account] = t.rows("accounts");
  expect([
    t.rows("accounts"),
    t.rows("cases").filter(({ status }) => status === "open"),
  ]).toMatchObject([[{ kind: "api" }], [{ accountId: account.id, riskLevel: "highest" }]]);
  expect(await t.access(own.customer)).toMatchObject({
    state: "prepayment_required",
    amount: 2000,
    currency: "usd",
  });
  expect((await checkHealth(t.services)).warnings).toEqual([
    expect.stringContaining("link was lost"),
  ]);
  // The old Customer is scanned apart now, and can be named again.
  t.company.use(first.customer, 100);
  await t.run();
  expect((await t.attempt("login", ADA, { customer: first.customer })).customer).toBe(
    first.customer,
  );
});

test("a Customer that Stripe doesn't know leaves no job behind", async () => {
  const t = await withApi();
  const attempt = await t.attempt("registration", ADA, {
    customer: "cus_mistyped",
    radar_session: null,
  });
  await t.finish(attempt.id);
  await t.work();
  expect([attempt.unscored_reason, t.rows("jobs")]).toEqual(["refused", []]);
});
