import { expect, test } from "vitest";
import { getMeta } from "@/db/queries/system/meta";
import { install } from "@/lib/testing/harness";
import { createPacer, privateCalendar, sharedCalendar } from "./pacer";

test("reports go first, and then jobs and scans take turns", async () => {
  const pacer = createPacer(privateCalendar(), 200);
  const order = [];
  await Promise.all(
    ["scan", "scan", "job", "job", "job", "report"].map((priority) =>
      pacer.turn(priority).then(() => order.push(priority)),
    ),
  );
  expect(order).toEqual(["report", "job", "scan", "job", "scan", "job"]);
});

test("two processes book their turns in one calendar", async () => {
  const { db } = (await install()).services;
  const start = Date.now();
  const pacers = [createPacer(sharedCalendar(db), 50), createPacer(sharedCalendar(db), 50)];
  await Promise.all(
    pacers.flatMap((pacer) => Array.from({ length: 10 }, () => pacer.turn("scan"))),
  );
  expect(Number(await getMeta(db.read, "stripe_budget_until"))).toBeGreaterThanOrEqual(
    start + 19 * 20,
  );
});

test("the next turns are booked before those in hand are served, and no more than are wanted", async () => {
  const [events, book] = [[], privateCalendar()];
  const pacer = createPacer((ms) => (events.push(ms), book(ms)), 20);
  await Promise.all(
    Array.from({ length: 4 }, () => pacer.turn("scan").then(() => events.push("turn"))),
  );
  expect(events).toEqual([50, 100, "turn", 50, "turn", "turn", "turn"]);
});
