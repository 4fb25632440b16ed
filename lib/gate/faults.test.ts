import { once } from "node:events";
import { createServer } from "node:http";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { sql } from "drizzle-orm";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { WHOLE_STORE } from "@/db/locks";
import { begin } from "@/db/postgres/locking";
import { diagnose } from "@/lib/health/diagnose";
import { checkHealth } from "@/lib/health/status";
import { apiOf } from "@/lib/testing/api";
import { HIGHEST, install } from "@/lib/testing/harness";

const QUICK = { RADAR_DEADLINE_MS: "400" };
const verdictOf = async (t, id) =>
  (await diagnose(t.services)).find((check) => check.id === id)?.verdict;

async function reasonsFor(api, emails) {
  const reasons = [];
  for (const email of emails) reasons.push((await api.attempt("login", email)).unscored_reason);
  return reasons;
}

const people = (count, from = 0) =>
  Array.from({ length: count }, (_, n) => `${from + n}@example.com`);

test("while Stripe hangs the breaker spares the wait, and afterwards every attempt is scored once", async () => {
  const t = await install(QUICK);
  const api = await apiOf(t);
  t.simulator.setFaults([{ delayMs: 900 }]);
  expect(await reasonsFor(api, people(5))).toEqual(Array(5).fill("timeout"));
  const asked = t.requests.length;
  const spared = await Promise.all(
    [HIGHEST, ...people(19, 5)].map((email) => api.attempt("login", email)),
  );
  expect(
    new Set(spared.map(({ decision, unscored_reason }) => `${decision} ${unscored_reason}`)),
  ).toEqual(new Set(["allow breaker_open"]));
  expect(t.requests.length - asked).toBeLessThan(5);
  expect(await verdictOf(t, "breaker")).toBe("warning");

  t.simulator.setFaults([]);
  await expect
    .poll(() => t.retry().then(() => t.rows("attempts").every(({ riskLevel }) => riskLevel)))
    .toBe(true);
  expect([
    t.all("radar.customer_evaluation").length,
    t.rows("cases").length,
    t.services.breaker.isOpen,
  ]).toEqual([25, 1, false]);
});

test("with no worker, an attempt's own probe closes the breaker", async () => {
  const t = await install(QUICK);
  const api = await apiOf(t);
  t.simulator.setFaults([{ delayMs: 900 }]);
  await reasonsFor(api, people(5));
  t.simulator.setFaults([]);
  await expect.poll(() => reasonsFor(api, ["ada@example.com"])).toEqual([null]);
});

test.each([
  [
    "refused input",
    people(8),
    { reply: { status: 400, body: '{"error":{"type":"invalid_request_error"}}' } },
  ],
  ["input that makes Stripe fail", people(8), { fail: "stored_500" }],
  ["one account that hangs", Array(6).fill("ada@example.com"), { delayMs: 900 }],
])("%s can't open the breaker", async (_what, emails, fault) => {
  const t = await install(QUICK);
  t.simulator.setFaults([fault]);
  expect(await reasonsFor(await apiOf(t), emails)).not.toContain(null);
  expect(t.services.breaker.isOpen).toBe(false);
});

test("a reply that trickles for ever is a timeout", async () => {
  const server = createServer((_request, response) => {
    const drip = setInterval(() => response.write(" "), 20);
    response.on("close", () => clearInterval(drip));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const t = await install({
    ...QUICK,
    STRIPE_API_BASE: `http://127.0.0.1:${server.address().port}`,
  });
  expect(await reasonsFor(await apiOf(t), people(1))).toEqual(["timeout"]);
});

test("a full disk is a clear 503 and a line on the health page, leaves nothing half-written, and passes", async () => {
  const t = await install({ schema: null });
  const api = await apiOf(t);
  const limit = (pages) =>
    t.services.db.write(async (tx) => tx.run(sql.raw(`pragma max_page_count = ${pages}`)));
  const post = (n) =>
    api.call("POST /attempts", {
      type: "login",
      email: `${n}@example.com`,
      radar_session: t.company.radarSession(`${n}`),
    });
  await limit(1);
  let [answered, reply] = [0, await post(0)];
  while (reply.status === 201) reply = await post(++answered);
  expect([reply.status, reply.error.code, reply.error.message]).toEqual([
    503,
    "store_unavailable",
    expect.stringContaining("disk is full"),
  ]);
  expect([t.rows("attempts").length, t.rows("stripeCalls").length]).toEqual([answered, answered]);
  expect([await verdictOf(t, "database"), (await checkHealth(t.services)).warnings]).toEqual([
    "failing",
    [expect.stringContaining("disk is full")],
  ]);

  await limit(100_000);
  expect([(await post(answered)).status, t.errors.splice(0)]).toEqual([
    201,
    ["An API request failed"],
  ]);
});

async function lockStore({ schema, settings }) {
  if (!schema) {
    const other = new Sqlite(path.join(settings.DATA_DIR, "gatehouse.db")).exec("BEGIN IMMEDIATE");
    return () => other.close();
  }
  const other = new pg.Client(schema.url);
  await other.connect();
  await other.query(begin(WHOLE_STORE));
  return () => other.end();
}

test("a database that stays locked is a 503 for all who wait, and reading goes on", async () => {
  const t = await install();
  const api = await apiOf(t);
  const unlock = await lockStore(t);
  expect((await api.access("cus_1")).state).toBe("ok");
  const replies = await Promise.all(
    people(8).map((email) => api.call("POST /attempts", { type: "login", email })),
  );
  expect(
    new Set(replies.map(({ status, error }) => `${status} ${error.message.split(".")[0]}`)),
  ).toEqual(new Set(["503 The database is locked by another process"]));
  await unlock();
  expect([
    (await api.attempt("login", "ada@example.com")).decision,
    t.errors.splice(0).length,
  ]).toEqual(["allow", 8]);
});
