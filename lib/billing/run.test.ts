import { expect, test } from "vitest";
import * as schema from "@/db/schema";
import { scanNow } from "@/lib/review/scans";
import { install } from "@/lib/testing/harness";
import { HOUR, MINUTE, SECOND } from "@/lib/time";
import { performDryRun, performRun, takeRun } from "./run";
import { tendRuns } from "./schedule";

const never = new AbortController().signal;

async function withSubscriptions(count, settings) {
  const t = await install(settings);
  const ids = Array.from(
    { length: count },
    () => t.company.subscribe({ usage: 2000 }).subscription,
  );
  const scanned = () =>
    t
      .rows("scans")
      .map(({ subscription }) => subscription)
      .sort();
  return { ...t, ids: ids.sort(), scanned };
}

test("all of 250 subscriptions are scanned, at two calls each", async () => {
  const t = await withSubscriptions(250);
  await t.run();
  expect(t.scanned()).toEqual(t.ids);
  expect(t.requests).toHaveLength(2 * 250 + 3);
});

test("a run covers active, trialing, past due and unpaid subscriptions, and no others", async () => {
  const t = await withSubscriptions(7);
  const statuses = ["active", "trialing", "past_due", "unpaid", "incomplete", "paused", "canceled"];
  t.ids.forEach((id, n) =>
    t.simulator.store.save({ ...t.simulator.store.find(id), status: statuses[n] }),
  );
  await t.run();
  expect(t.scanned()).toEqual(t.ids.slice(0, 4));
});

test("one unreadable subscription fails alone", async () => {
  const t = await withSubscriptions(3);
  t.simulator.store.save({ ...t.simulator.store.find(t.ids[0]), status: 7 });
  await t.run();
  expect(t.rows("runs")).toMatchObject([{ evaluated: 2, failed: 1 }]);
});

test("a run that can't list fails with Stripe's message", async () => {
  const t = await withSubscriptions(1);
  t.simulator.setFaults([{ fail: "unavailable" }]);
  await t.run();
  expect(t.rows("runs")).toMatchObject([
    { state: "failed", error: expect.stringContaining("Stripe is down") },
  ]);
});

test("429s slow a run, and lose nothing", async () => {
  const t = await withSubscriptions(30);
  t.simulator.setFaults([{ ratePerSecond: 25 }]);
  await t.run();
  expect(t.requests.length).toBeGreaterThan(61);
  expect(t.rows("runs")).toMatchObject([{ evaluated: 30, failed: 0 }]);
});

test("an interrupted run goes on from where it was", async () => {
  const t = await withSubscriptions(230, { STRIPE_BACKGROUND_RPS: "100" });
  const stop = new AbortController();
  expect((await t.run(stop.signal, (done) => done === 20 && stop.abort())).end).toEqual({
    reason: "interrupted",
  });
  expect(t.scanned().length).toBeLessThan(230);
  await t.run();
  expect(t.scanned()).toEqual(t.ids);
  expect(t.requestsTo("/payment_evaluations")).toHaveLength(230);
  expect(t.rows("runs")).toMatchObject([{ state: "finished", evaluated: 230 }]);
});

test("two runs never overlap, and a process that lost its run stores nothing", async () => {
  const t = await withSubscriptions(2);
  const stalled = await takeRun(t.services, "command");
  expect(await takeRun(t.services, "command")).toBeNull();
  expect(await scanNow(await t.desk())).toMatchObject({ code: "run_in_progress" });
  t.advance(29 * SECOND);
  expect(await takeRun(t.services)).toMatchObject({ id: stalled.id });
  expect(await performRun(t.services, stalled, never)).toEqual({ reason: "interrupted" });
  expect([t.scanned(), t.rows("runs")[0].state]).toEqual([[], "running"]);
});

test("a dry run asks for the evaluations, and stores nothing", async () => {
  const t = await install();
  t.company.subscribe({ card: "pm_card_riskLevelHighest", usage: 2000 });
  const looks = [];
  await performDryRun(t.services, never, { listed() {}, looked: (look) => looks.push(look) });
  expect(looks).toMatchObject([{ status: "evaluated", riskLevel: "highest" }]);
  expect(Object.keys(schema).filter((table) => t.rows(table).length > 0)).toEqual(["meta"]);
});

test("the schedule starts a run once in each interval, and sooner after a failure", async () => {
  const t = await withSubscriptions(1, { SCAN_INTERVAL_HOURS: "6" });
  const runsAfter = async (ms) => {
    t.advance(ms);
    await Promise.all([tendRuns(t.services, never), tendRuns(t.services, never)]);
    return t.rows("runs").length;
  };
  expect([await runsAfter(0), await runsAfter(5 * HOUR)]).toEqual([1, 1]);
  t.simulator.setFaults([
    { reply: { status: 401, body: '{"error":{"message":"Bad key"}}' }, times: 1 },
  ]);
  expect([await runsAfter(HOUR), await runsAfter(MINUTE), await runsAfter(15 * MINUTE)]).toEqual([
    2, 2, 3,
  ]);
  expect(t.errors.splice(0)).toEqual([expect.stringContaining("Bad key")]);
});

test("with the schedule off, the worker still takes up “Scan now”", async () => {
  const t = await withSubscriptions(1);
  await tendRuns(t.services, never);
  expect(t.rows("runs")).toEqual([]);
  await scanNow(await t.desk());
  await tendRuns(t.services, never);
  expect(t.rows("runs")).toMatchObject([{ trigger: "dashboard", state: "finished", evaluated: 1 }]);
});

test("on a live account the schedule waits for a run by hand", async () => {
  const t = await withSubscriptions(1, { SCAN_INTERVAL_HOURS: "1" });
  t.services.config.mode = "live";
  await tendRuns(t.services, never);
  await t.run();
  t.advance(HOUR);
  await tendRuns(t.services, never);
  expect(t.rows("runs").map(({ trigger }) => trigger)).toEqual(["command", "schedule"]);
});
