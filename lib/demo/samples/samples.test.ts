import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import pino from "pino";
import { expect, onTestFinished, test } from "vitest";
import { NO_LOCK } from "@/db/locks";
import { setMeta } from "@/db/queries/system/meta";
import * as tables from "@/db/schema";
import { getQueue } from "@/lib/dashboard/cases";
import { getOverview } from "@/lib/dashboard/overview";
import { Company } from "@/lib/demo/simulator/company";
import { enterApp } from "@/lib/demo/stage/people";
import { parseConfig } from "@/lib/platform/config";
import { DAY, dayOf, HOUR } from "@/lib/platform/time";
import { withRuntime } from "@/lib/server/runtime";
import { followFigures, renderBoards, wrongAmong } from "@/lib/testing/figures";
import { createSampleHistory } from ".";
import { writeScript } from "./script";

const NEVER = new AbortController().signal;
const idle = () => false;

function withDemo(settings, work) {
  const DATA_DIR = mkdtempSync(path.join(tmpdir(), "gatehouse-samples-"));
  onTestFinished(() => rmSync(DATA_DIR, { recursive: true }));
  return withRuntime(parseConfig({ DATA_DIR, ...settings }), ({ services, simulator }) => {
    const errors = [];
    const log = pino({ level: "warn" }, { write: (line) => errors.push(JSON.parse(line).msg) });
    return work({
      services,
      store: simulator.store,
      errors,
      /** As a new process has it. */
      restart: (changes) => createSampleHistory({ ...services, log, ...changes }, simulator.store),
      rows: (table) => services.db.read.select().from(tables[table]).all(),
    });
  });
}

/** What the scenes after the opening ask for, with their times. */
function listRest(start, seed) {
  const asked = [];
  for (const { daysAgo, play } of writeScript("full", start, seed).rest)
    play(
      new Proxy(
        {},
        {
          get:
            (_, name) =>
            (...args) =>
              asked.push([daysAgo, name, ...args]),
        },
      ),
    );
  return asked;
}

const countBy = (rows, keyOf) => {
  const counts = {};
  for (const row of rows) counts[keyOf(row)] = (counts[keyOf(row)] ?? 0) + 1;
  return counts;
};

test("a seed gives the same people every time, and enough of them on any day of the week", () => {
  const start = Date.UTC(2026, 2, 1, 0, 5);
  const told = (seed) => JSON.stringify(listRest(start, seed));
  expect(told(1) === told(1)).toBe(true);
  expect(told(1) === told(2)).toBe(false);
  for (let day = 0; day < 7; day++)
    expect(
      listRest(start + day * DAY).filter(([, name]) => name !== "review").length,
    ).toBeGreaterThan(20_000);
});

test(
  "the full company looks like one in use, though its loading was stopped and a visitor came",
  { timeout: 600_000 },
  () =>
    withDemo({}, async ({ services, store, errors, restart, rows }) => {
      const start = Date.now();
      const [first, stop] = [restart({ now: () => start }), new AbortController()];
      await first.begin(NEVER);
      const opening = rows("attempts").length;
      await first.finish(stop.signal, () => (first.shareLoaded() > 0.1 && stop.abort(), false));
      expect(rows("attempts").length).toBeLessThan(10_000);

      const signUp = (name, ip) =>
        enterApp(services, {
          type: "registration",
          email: `${name}@example.com`,
          customer: null,
          radarSession: new Company(store).radarSession(name),
          deviceId: name,
          ip,
          userAgent: rows("attempts")[0].userAgent,
        });
      const during = await signUp("ada", "203.0.113.7");
      const second = restart();
      await second.begin(NEVER);
      expect(second.shareLoaded()).toBeGreaterThan(0.1);
      await second.finish(NEVER, idle);
      expect(second.shareLoaded()).toBeNull();
      const after = await signUp("grace", "198.51.100.7");
      for (const visitor of [during, after])
        expect(visitor).toMatchObject({
          decision: "allow",
          freeCredit: "granted",
          evidence: { findings: [] },
        });

      const attempts = rows("attempts").filter(({ createdAt }) => createdAt < start);
      const visits = listRest(start).filter(([, name]) => name !== "review");
      expect(attempts).toHaveLength(opening + visits.length);
      expect(attempts.length).toBeGreaterThan(20_000);
      expect(attempts.filter(({ score, reportedAt }) => score === null || !reportedAt)).toEqual([]);
      const share = (test) => attempts.filter(test).length / attempts.length;
      expect(share(({ decision }) => decision === "allow")).toBeGreaterThan(0.95);
      expect(share(({ type }) => type === "registration")).toBeGreaterThan(0.1);

      expect(
        Object.keys(countBy(attempts, ({ createdAt }) => dayOf(createdAt))).length,
      ).toBeGreaterThanOrEqual(90);
      const byWeekday = countBy(attempts, ({ createdAt }) => new Date(createdAt).getUTCDay());
      for (const day of [1, 2, 3, 4, 5])
        expect(byWeekday[day]).toBeGreaterThan(1.4 * Math.max(byWeekday[0], byWeekday[6]));
      const byHour = countBy(attempts, ({ createdAt }) => Math.floor(createdAt / HOUR) % 24);
      expect(byHour[14]).toBeGreaterThan(3 * byHour[3]);
      const byFourWeeks = countBy(attempts, ({ createdAt }) =>
        Math.floor((start - createdAt) / (28 * DAY)),
      );
      expect(byFourWeeks[0]).toBeGreaterThan(1.1 * byFourWeeks[2]);

      const queue = (await getQueue(services, { size: 100 })).rows;
      expect(queue.length).toBeGreaterThanOrEqual(20);
      expect(queue.length).toBeLessThan(40);
      const kinds = countBy(queue, ({ ringId, kind }) => (ringId ? "ring" : kind));
      for (const kind of ["ring", "multi_accounting", "account_sharing", "non_payment_abuse"])
        expect(kinds[kind], kind).toBeGreaterThanOrEqual(3);
      expect(rows("ringVerdicts").length).toBeGreaterThan(10);

      const { waiting, savings, friction } = await getOverview(services, 30);
      expect(friction.suggestions.map(({ record }) => record.id)).toEqual(["email_alias"]);
      expect(waiting.atRisk.map(({ currency }) => currency)).toEqual(["eur", "usd"]);
      expect(
        new Set(rows("prepayments").map(({ state, currency }) => `${state} ${currency}`)),
      ).toEqual(new Set(["paid eur", "paid usd"]));
      for (const part of ["credit", "stopped", "prepaid"])
        expect(savings[part], part).not.toEqual([]);
      for (const { amount, currency } of savings.stopped)
        expect(waiting.atRisk).not.toContainEqual({ amount, currency });
      const worth = { amount: 100, currency: "usd" };
      const figures = await followFigures(services, await renderBoards(services, "30"), worth);
      expect(figures.length).toBeGreaterThan(40);
      expect(wrongAmong(figures)).toEqual([]);

      expect(rows("accounts").filter(({ customer }) => !store.find(customer))).toEqual([]);
      expect(rows("jobs").length).toBeLessThan(10);
      expect(readdirSync(services.config.dataDir)).not.toContain("mail");
      expect(errors).toEqual([]);
    }),
);

test(
  "a commit that is cut short leaves nothing, here or at Stripe, and nothing is stored twice",
  { timeout: 120_000 },
  () =>
    withDemo({ DEMO_HISTORY: "small" }, async ({ store, errors, restart, rows }) => {
      // The third subscription ends its commit, as a kill would.
      store
        .sql(
          `create trigger cut_short before insert on objects
      when new.type = 'subscription' and (select count(*) from objects where type = 'subscription' and id <> new.id) = 2
      begin select raise(abort, 'Cut short'); end`,
        )
        .run();
      await restart().begin(NEVER);
      expect(errors.splice(0)).toEqual([expect.stringContaining("broke off")]);
      store.sql("drop trigger cut_short").run();

      await restart().begin(NEVER);
      const stored = rows("attempts").length;
      await restart().begin(NEVER);
      expect(rows("attempts")).toHaveLength(stored);
      const customers = [...store.all("customer")].map(({ email }) => email).sort();
      expect(customers).toEqual([...new Set(rows("accounts").map(({ email }) => email))].sort());
      const subscribed = [...store.all("subscription")].map(({ customer }) => customer);
      expect(subscribed).toHaveLength(21);
      expect(new Set(subscribed).size).toBe(21);
      expect(errors).toEqual([]);
    }),
);

test("an earlier release's demo gets no second company", () =>
  withDemo({}, async ({ services, restart, rows }) => {
    await services.db.write((tx) => setMeta(tx, "samples", "added"), NO_LOCK);
    const history = restart();
    await history.begin(NEVER);
    await history.finish(NEVER, idle);
    expect(rows("attempts")).toEqual([]);
  }));
