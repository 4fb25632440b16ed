import { expect, test } from "vitest";
import * as schema from "@/db/schema";
import { advanceClock } from "@/lib/demo/simulator/clock";
import { DAY, HOUR, MINUTE, SECOND } from "@/lib/platform/time";
import { scanNow, stopRun } from "@/lib/review/runs";
import { install } from "@/lib/testing/harness";
import { performDryRun, performRun, takeRun } from "./run";
import { runDueScans } from "./schedule";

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

/** What a run reads once, whatever its size. */
const CATCH_UP = [
  ...Array(3).fill("/v1/invoices"),
  "/v1/disputes",
  "/v1/radar/early_fraud_warnings",
];

test("all of 250 subscriptions are scanned, at two calls each", async () => {
  const t = await withSubscriptions(250);
  await t.run();
  expect(t.scanned()).toEqual(t.ids);
  expect(t.requests).toHaveLength(2 * 250 + 3 + CATCH_UP.length);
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
  expect(await scanNow(await t.asOperator())).toMatchObject({ code: "run_in_progress" });
  t.advance(29 * SECOND);
  expect(await takeRun(t.services)).toMatchObject({ id: stalled.id });
  expect(await performRun(t.services, stalled, never)).toEqual({ reason: "interrupted" });
  expect([t.scanned(), t.rows("runs")[0].state]).toEqual([[], "running"]);
});

test("a dry run asks for the evaluations, and stores nothing", async () => {
  const t = await install();
  t.company.subscribe({ card: "pm_card_riskLevelHighest", usage: 2000 });
  const stored = () => Object.keys(schema).flatMap((table) => t.rows(table));
  const [before, results] = [stored(), []];
  await performDryRun(t.services, never, {
    listed() {},
    scanned: (result) => results.push(result),
  });
  expect(results).toMatchObject([{ status: "evaluated", riskLevel: "highest" }]);
  expect(stored()).toEqual(before);
});

test("the schedule starts a run once in each interval, and sooner after a failure", async () => {
  const t = await withSubscriptions(1, { SCAN_INTERVAL_HOURS: "6" });
  const runsAfter = async (ms) => {
    t.advance(ms);
    await Promise.all([runDueScans(t.services, never), runDueScans(t.services, never)]);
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
  await runDueScans(t.services, never);
  expect(t.rows("runs")).toEqual([]);
  await scanNow(await t.asOperator());
  await runDueScans(t.services, never);
  expect(t.rows("runs")).toMatchObject([{ trigger: "dashboard", state: "finished", evaluated: 1 }]);
});

test("on a live account the schedule waits for a run by hand", async () => {
  const t = await withSubscriptions(1, { SCAN_INTERVAL_HOURS: "1" });
  t.services.config.mode = "live";
  await runDueScans(t.services, never);
  await t.run();
  t.advance(HOUR);
  await runDueScans(t.services, never);
  expect(t.rows("runs").map(({ trigger }) => trigger)).toEqual(["command", "schedule"]);
});

test("a subscription is unchanged until its amount or card changes, or a week passes", async () => {
  const t = await install();
  const { customer } = t.company.subscribe({ usage: 2000 });
  const [first] = (await t.run()).results;
  const statusAfter = async (change) => {
    change();
    return (await t.run()).results[0].status;
  };
  const calls = t.requests.length;
  expect((await t.run()).results).toMatchObject([
    { status: "unchanged", evaluation: first.evaluation, riskLevel: "normal" },
  ]);
  expect(t.requests.slice(calls).map(({ path }) => path)).toEqual([
    "/v1/subscriptions",
    "/v1/invoices/create_preview",
    ...CATCH_UP,
  ]);
  const days = (n) => () => advanceClock(t.simulator.store, n * 86_400);
  expect([await statusAfter(days(6)), await statusAfter(days(1))]).toEqual([
    "unchanged",
    "evaluated",
  ]);
  expect(await statusAfter(() => t.company.use(customer, 1))).toBe("evaluated");
  expect(await statusAfter(() => t.company.giveCard(customer, "pm_card_visa"))).toBe("evaluated");
});

test("at the daily limit a run says so, the next goes on from there, and none starves", async () => {
  const t = await withSubscriptions(25, { SCAN_DAILY_LIMIT: "10" });
  const evaluatedOnDay = async () => {
    // Every amount changes every day, so a run that began at the top would never get past ten.
    for (const { id } of t.all("customer")) t.company.use(id, 1);
    t.advance(DAY);
    const { end, results } = await t.run();
    expect([
      end.reason,
      (await t.run()).results.filter(({ status }) => status === "evaluated"),
    ]).toEqual(["limit_reached", []]);
    return results.map(({ subscription }) => subscription);
  };
  const days = [await evaluatedOnDay(), await evaluatedOnDay(), await evaluatedOnDay()];
  expect(days.map(({ length }) => length)).toEqual([10, 10, 10]);
  expect([...new Set(days.flat())].sort()).toEqual(t.ids);
  expect(t.requestsTo("/payment_evaluations")).toHaveLength(30);
});

test("a stopped run keeps the scans in hand, and the next does the rest first", async () => {
  const t = await withSubscriptions(130, { STRIPE_BACKGROUND_RPS: "40" });
  const context = await t.asOperator();
  const { end, results } = await t.run(never, (done) => done === 5 && stopRun(context));
  expect([end.reason, results.length < 130]).toEqual(["stopped", true]);
  expect(t.requestsTo("/payment_evaluations")).toHaveLength(results.length);
  const statuses = (await t.run()).results.map(({ status }) => status);
  expect(statuses).toEqual([
    ...Array(130 - results.length).fill("evaluated"),
    ...Array(results.length).fill("unchanged"),
  ]);
  expect(t.rows("runs").map(({ state }) => state)).toEqual(["stopped", "finished"]);
});

test("a scan that failed for a passing reason is tried again before the next run", async () => {
  const t = await withSubscriptions(1);
  t.simulator.setFaults([{ match: "payment_evaluations", fail: "unavailable", times: 2 }]);
  await t.run();
  await t.retry(17);
  expect(t.rows("scans").map(({ status }) => status)).toEqual(["failed", "failed", "evaluated"]);
});

test("an outage doesn't cost a pass its place", async () => {
  const t = await withSubscriptions(6, { SCAN_DAILY_LIMIT: "3" });
  await t.run();
  t.simulator.setFaults([{ fail: "unavailable", times: 3 }]);
  expect((await t.run()).end.reason).toBe("failed");
  for (const { id } of t.all("customer")) t.company.use(id, 1);
  t.advance(DAY);
  await t.run();
  expect(t.scanned()).toEqual(t.ids);
});

test("one broken connection fails no scan", async () => {
  const t = await withSubscriptions(1);
  t.simulator.setFaults([{ match: "payment_evaluations", fail: "lost_reply", times: 1 }]);
  expect((await t.run()).results).toMatchObject([{ status: "evaluated" }]);
  expect(
    new Set(t.requestsTo("/payment_evaluations").map(({ idempotencyKey }) => idempotencyKey)).size,
  ).toBe(1);
});
