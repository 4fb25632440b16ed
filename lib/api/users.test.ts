import { writeFile } from "node:fs/promises";
import path from "node:path";
import { expect, test } from "vitest";
import { exportEvaluations } from "@/lib/dashboard/export";
import { search } from "@/lib/dashboard/search";
import { readReplayFile } from "@/lib/evidence/replay/read";
import { diagnose } from "@/lib/health/diagnose";
import { checkHealth } from "@/lib/health/status";
import { DAY } from "@/lib/platform/time";
import { apiOf } from "@/lib/testing/api";
import { install } from "@/lib/testing/harness";

const ADA = "ada@example.com";

async function withApi(settings) {
  const t = await install(settings);
  const stored = ({ id }) => t.rows("attempts").find((row) => row.id === id);
  return { ...t, ...(await apiOf(t)), stored };
}

const COLUMNS = {
  ip: "ip",
  device_id: "deviceId",
  user_agent: "userAgent",
  referrer: "referrer",
  fingerprint: "fingerprint",
};

test("what frameworks really send is read, or left out with a warning that names the cause", async () => {
  const t = await withApi();
  for (const [n, [param, sent, kept, cause]] of [
    ["external_id", 48213, "48213"],
    ["external_id", 0, "0"],
    ["external_id", "", null],
    ["external_id", "undefined", null, "missing value"],
    ["external_id", 2 ** 53, null, "too large"],
    ["external_id", 1.5, null, "not whole"],
    ["external_id", { $oid: "65f1" }, null, "an object"],
    ["external_id", "x".repeat(256), null, "255 characters"],
    ["external_id", "a\0", null, "NUL"],
    ["email", " ", null],
    ["email", "null", null, "missing value"],
    ["email", "+4915112345678", null, "not an email"],
    ["email", `${"a".repeat(250)}@b.com`, null, "254 characters"],
    ["email", [ADA], null, "a list"],
    ["customer", "", null],
    ["customer", "../charges", null, "cus_123"],
    ["customer", { id: "cus_1" }, null, "an object"],
    ["ip", "", null],
    ["ip", " 203.0.113.7:50432", "203.0.113.7"],
    ["ip", "[2001:db8::1]:443", "2001:db8::1"],
    ["ip", "unknown", null, "not an IPv4"],
    ["ip", "203.0.113.7, 10.0.0.1", null, "list of addresses"],
    ["ip", ["203.0.113.7"], null, "a list"],
    ["device_id", "\t", null],
    ["device_id", 7, "7"],
    ["device_id", "None", null, "missing value"],
    ["device_id", false, null, "a boolean"],
    ["user_agent", "[object Object]", null, "missing value"],
    ["referrer", "https://ada:secret@app.example/login?token=1#a", "https://app.example/login"],
    ["referrer", "android-app://com.google.android.gm/", "android-app://com.google.android.gm/"],
    ["referrer", "/login", null, "not a URL"],
    ["fingerprint", "undefined", null, "missing value"],
  ].entries()) {
    const about = `${param} ${JSON.stringify(sent)}`;
    const names = { email: `user${n}@example.com`, external_id: `user ${n}` };
    const { status, body } = await t.call("POST /attempts", {
      type: "login",
      ...names,
      [param]: sent,
    });
    expect([status, body.warnings], about).toEqual([
      201,
      cause ? [{ param, message: expect.stringContaining(cause) }] : [],
    ]);
    expect(param in COLUMNS ? t.stored(body)[COLUMNS[param]] : body[param], about).toBe(kept);
    expect((await t.call(`GET /attempts/${body.id}`)).body.warnings).toEqual(body.warnings);
  }
  const { body } = await t.call("POST /attempts", { type: "login", external_id: "48213" });
  expect(t.stored(body).accountId).toBe(
    t.rows("accounts").find((row) => row.email === "user0@example.com").id,
  );
});

test("no spelling of a Radar Session is a free pass", async () => {
  const t = await withApi();
  const answers = [];
  for (const radar_session of ["", "undefined", {}, "nonsense"]) {
    const attempt = await t.attempt("login", ADA, { radar_session });
    answers.push([attempt.decision, t.stored(attempt).radarSessionState, attempt.warnings.length]);
  }
  expect(answers).toEqual([
    ["challenge", "missing", 0],
    ["challenge", "missing", 1],
    ["challenge", "missing", 1],
    ["challenge", "refused", 1],
  ]);
});

test("health counts the last day's warnings by param, and says how to fix them", async () => {
  const t = await withApi();
  await t.attempt("login", ADA, { customer: "stale" });
  t.advance(DAY + 1);
  await t.attempt("login", ADA, { ip: "unknown", metadata: { secret: [], other: [] } });
  for (let n = 0; n < 2; n++) await t.attempt("login", ADA, { ip: "203.0.113.7, 10.0.0.1" });
  await t.attempt("login", ADA);
  expect((await checkHealth(t.services)).warnings).toEqual([
    "In the last day, 3 attempts had a warning about ip.",
    "In the last day, 1 attempt had a warning about metadata.",
  ]);
  expect((await diagnose(t.services)).find(({ id }) => id === "warnings").fix).toMatch(
    /your own proxies.*list of addresses/,
  );
});

test.each(["customer_evaluations", "account_evaluations"])(
  "on %s, a user with no email gets a Customer, and is scored and reported by it",
  async (RADAR_ACCOUNT_API) => {
    const t = await withApi({ RADAR_ACCOUNT_API });
    for (const type of ["registration", "login"]) {
      const attempt = await t.attempt(type, null, { external_id: 7 });
      expect(attempt).toMatchObject({
        email: null,
        external_id: "7",
        decision: "allow",
        unscored_reason: null,
      });
      expect(t.all("customer")).toMatchObject([{ id: attempt.customer, email: null }]);
      await t.finish(attempt.id);
    }
    await t.work();
    expect([[...t.reports(), ...t.activities()].length, t.rows("jobs")]).toEqual([2, []]);
  },
);

test("a login with neither email nor Customer calls nobody, needs no Radar Session and leaves no job", async () => {
  const t = await withApi();
  const attempt = await t.attempt("login", null, { external_id: "7", radar_session: null });
  expect(attempt).toMatchObject({
    decision: "allow",
    customer: null,
    unscored_reason: "no_email_or_customer",
  });
  await t.finish(attempt.id);
  expect([t.requests, t.rows("jobs")]).toEqual([[], []]);
});

test("without an email its rules say unknown, and those about devices, networks and browsers work", async () => {
  const t = await withApi();
  let last;
  for (let n = 0; n < 11; n++)
    last = await t.attempt("registration", null, {
      external_id: n,
      device_id: "farm",
      ip: "203.0.113.7",
      fingerprint: "3fa4c1",
      user_agent: "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
    });
  expect(last.findings.map(({ rule }) => rule).sort()).toEqual([
    "network_burst",
    "same_browser",
    "same_device",
  ]);
  const { unknown } = t.stored(last).evidence;
  expect(
    Object.keys(unknown)
      .filter((rule) => unknown[rule] === "no_email")
      .sort(),
  ).toEqual([
    "disposable_email",
    "email_alias",
    "farm_domain",
    "generated_addresses",
    "numbered_series",
  ]);
  expect((await t.call("GET /attempts?limit=1")).body.data).toEqual([last]);

  expect((await t.call("DELETE /accounts/10")).body.erased).toBe(true);
  expect(t.stored(last)).toMatchObject({ deviceId: null, ip: null, fingerprint: null });
  expect((await t.call(`GET /attempts/${last.id}`)).body.external_id).toBeNull();
  await t.work();
});

test("a user with no email is found by their id, and their export can be replayed", async () => {
  const t = await withApi();
  const { id } = await t.attempt("registration", null, { external_id: "sms|7" });
  const operator = await t.asOperator();
  expect(JSON.stringify(await search(operator, "sms|7"))).toContain(id);
  const file = path.join(t.folder, "export.csv");
  await writeFile(file, await (await exportEvaluations(operator, {})).text());
  expect([...(await readReplayFile(file, {}))]).toMatchObject([
    { email: null, externalId: "sms|7" },
  ]);
});
