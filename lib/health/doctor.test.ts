import { expect, test } from "vitest";
import { HOUR, MINUTE } from "@/lib/platform/time";
import { retryFailedJobs } from "@/lib/review/jobs";
import { apiOf } from "@/lib/testing/api";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { ELEVATED, install, visitor } from "@/lib/testing/harness";
import { plainText, titleOf } from "./check";
import { diagnose } from "./diagnose";
import { runDoctor } from "./doctor";
import { checkHealth, renderMetrics } from "./status";

const refusing = (match, status, message) => [
  {
    match,
    reply: { status, body: JSON.stringify({ error: { type: "invalid_request_error", message } }) },
  },
];
function line(checks, id) {
  const check = checks.find((each) => each.id === id);
  return [titleOf(check), check.verdict, plainText(check.finding), check.fix].join(" ");
}
const doctor = async (t, id, probe = false) => line(await runDoctor(t.services, { probe }), id);
const health = async (t, id) => line(await diagnose(t.services), id);

test("the doctor warns of a setting that looks misspelt", async () => {
  const t = await install({ TRUSTED_PROXYS: "10.0.0.1" });
  expect(await runDoctor(t.services, { probe: false })).toContainEqual({
    id: "settings",
    verdict: "warning",
    finding: expect.stringContaining("Did you mean TRUSTED_PROXIES?"),
  });
});

async function signUpFive(t, options) {
  for (const n of "abcde") await t.signUp(`${n}@example.com`, { on: visitor(n), ...options });
}

test("Radar is unverified until the probe's one evaluation, and nothing else is written", async () => {
  const t = await install();
  expect(
    (await runDoctor(t.services, { probe: false })).filter(({ verdict }) => verdict === "failing"),
  ).toEqual([]);
  expect([
    await health(t, "radar_attempts"),
    t.requests.filter(({ method }) => method !== "GET"),
  ]).toEqual([expect.stringContaining("unverified"), []]);
  expect(await doctor(t, "radar_attempts", true)).toContain(" ok ");
  expect(t.requests.filter(({ method }) => method !== "GET")).toHaveLength(1);
});

test("a wrong key is named, and not repeated", async () => {
  const t = await install();
  t.simulator.setFaults(refusing("", 401, "Invalid API Key provided: sk_test_****abcd"));
  expect(await doctor(t, "stripe_key")).toMatch(/failing.*STRIPE_SECRET_KEY/);
  await t.signUp("ada@example.com");
  expect(await health(t, "stripe_key")).toContain("failing");
  expect(JSON.stringify(t.rows("stripeCalls"))).not.toContain("abcd");
});

test("a missing permission, an unreachable Stripe and a dead mail server are named", async () => {
  const t = await install();
  t.simulator.setFaults(refusing("/v1/invoices", 403, "It needs rak_invoice_read."));
  expect(await doctor(t, "stripe_key")).toMatch(
    /failing.*permission for reading invoices.*rak_invoice_read/,
  );
  t.simulator.setFaults([{ fail: "reset" }]);
  expect(await doctor(t, "stripe_key")).toMatch(/failing.*could not be reached/);
  await t.smtp.close();
  expect(await doctor(t, "mail")).toMatch(/failing.*SMTP_URL/);
});

const OLDER = {
  RADAR_ACCOUNT_API: "customer_evaluations",
  RADAR_BILLING_API: "payment_evaluations",
};

test("where a pinned API is refused the other is suggested, and the unscored share is loud", async () => {
  const t = await install(OLDER);
  t.simulator.setFaults(refusing("_evaluations", 404, "Unrecognized request URL."));
  await signUpFive(t);
  t.company.subscribe({ usage: 2000 });
  await t.run();
  expect(await health(t, "radar_attempts")).toMatch(
    /failing.*RADAR_ACCOUNT_API=account_evaluations/,
  );
  expect(await health(t, "radar_scans")).toMatch(/failing.*RADAR_BILLING_API=billing_evaluations/);
  expect(await health(t, "scoring")).toMatch(/failing 5 of the last hour's 5/);
  t.advance(MINUTE);
  const metrics = await renderMetrics(t.services);
  for (const series of [
    'decisions_total{type="registration",decision="allow"} 5',
    'unscored_attempts_total{reason="refused"} 5',
    'stripe_errors_total{resource="customer_evaluations",fault="refused"} 5',
    'stripe_request_duration_seconds_count{resource="customers"} 5',
  ]) {
    expect(metrics).toContain(`gatehouse_${series}`);
  }
  expect(Number(/^gatehouse_oldest_job_age_seconds (.*)/m.exec(metrics)[1])).toBeGreaterThanOrEqual(
    60,
  );
});

test("Radar Sessions of another account point to the publishable key, not to Radar", async () => {
  const t = await install();
  await signUpFive(t, { radarSession: "rse_ofAnotherAccount" });
  expect([await health(t, "radar_sessions"), await health(t, "radar_attempts")]).toEqual([
    expect.stringMatching(/failing.*publishable key/),
    expect.stringContaining(" ok "),
  ]);
});

test("webhooks are silent when a run finds what none has told of", async () => {
  const t = await withCustomer(CARDS.pays);
  expect(await health(t, "webhooks")).toContain(" ok ");
  t.advance(2 * HOUR);
  t.endPeriod();
  await t.run();
  expect(await health(t, "webhooks")).toMatch(/failing.*silent/);
  await t.catchUp();
  expect(await health(t, "webhooks")).toContain(" ok ");
});

test("a stopped worker and a failed job show, until the job is retried", async () => {
  const t = await install();
  expect(await health(t, "worker")).toContain("gatehouse worker");
  await t.signUp("ada@example.com");
  t.simulator.setFaults(refusing("POST /v1/radar/customer_evaluations", 400, "Not this one."));
  await t.retry(5);
  expect([await health(t, "jobs"), t.errors.splice(0).length]).toEqual([
    expect.stringMatching(/failing 1 given up.*report_outcome/),
    1,
  ]);
  t.simulator.setFaults([]);
  await retryFailedJobs(await t.asOperator());
  await t.work();
  expect([t.reports(), await health(t, "jobs")]).toEqual([
    ["registration_success"],
    expect.stringContaining(" ok "),
  ]);
});

test("mail is failing until one gets through, though its job has ended", async () => {
  const t = await install();
  t.smtp.control.refuseWith = 451;
  await t.signUp(ELEVATED);
  await t.retry(12);
  expect([t.rows("jobs"), await health(t, "mail")]).toEqual([
    [],
    expect.stringMatching(/failing.*451/),
  ]);
  t.smtp.control.refuseWith = 0;
  await t.signUp(ELEVATED);
  await t.work();
  expect(await health(t, "mail")).toContain(" ok ");
});

test("a key that can read Customers but not make them is named", async () => {
  const t = await install();
  t.simulator.setFaults(refusing("POST /v1/customers", 403, "It needs rak_customer_write."));
  await t.signUp("ada@example.com");
  expect(await doctor(t, "stripe_key")).toMatch(/failing.*writing customers/);
});

test("scans without a level are loud, however many logins follow", async () => {
  const t = await install(OLDER);
  t.company.subscribe({ usage: 2000 });
  t.simulator.setFaults([
    { match: "payment_evaluations", reply: { status: 200, body: '{"id":"peval_1","signals":{}}' } },
  ]);
  await t.run();
  const { attempt, call } = await apiOf(t);
  for (let n = 0; n < 40; n++) await attempt("login", "ada@example.com");
  expect(await health(t, "radar_scans")).toMatch(
    /failing.*no non-payment level.*billing_evaluations/,
  );

  t.simulator.setFaults(refusing("payment_evaluations", 403, "No Radar Pro."));
  const payment_details = {
    amount: 100,
    currency: "usd",
    payment_method_details: { payment_method: "pm_card_visa" },
  };
  await call("POST /payment_evaluations", { customer_details: { name: "Ada" }, payment_details });
  expect(await health(t, "radar_payments")).toMatch(/failing.*No Radar Pro/);
});

test("scans that Stripe refuses for a missing parameter show, though they are only some", async () => {
  const t = await install();
  for (let n = 0; n < 3; n++) t.company.subscribe({ usage: 2000 });
  const error = {
    type: "invalid_request_error",
    code: "parameter_missing",
    param: "client_device_metadata_details[radar_session]",
    message: "Missing required param: client_device_metadata_details[radar_session].",
  };
  const reply = { status: 400, body: JSON.stringify({ error }) };
  t.simulator.setFaults([{ match: "payment_evaluations", times: 1, reply }]);
  await t.run();
  expect(await health(t, "scans")).toMatch(/warning.*1 of the last 3.*Missing required param/);
  expect(await checkHealth(t.services)).toMatchObject({
    warnings: [expect.stringContaining("missing or unknown parameter")],
    radar: { billing_api: "payment_evaluations" },
  });
});

test("a key that may not read disputes is named, and the run stands", async () => {
  const t = await install();
  t.company.subscribe({ usage: 2000 });
  t.simulator.setFaults(refusing("GET /v1/disputes", 403, "It needs rak_dispute_read."));
  expect((await t.run()).end).toEqual({ reason: "finished" });
  expect(await health(t, "stripe_key")).toMatch(/failing.*reading disputes/);
});

test("an organization's key names its account on every call, and is failing without one", async () => {
  const key = { STRIPE_SECRET_KEY: "sk_org_test_abc" };
  expect(await health(await install(key), "stripe_key")).toMatch(/failing.*STRIPE_CONTEXT/);
  const t = await install({ ...key, STRIPE_CONTEXT: "acct_1" });
  await t.signUp("ada@example.com");
  expect(t.requests.map(({ context }) => context)).toEqual(["acct_1"]);
});
