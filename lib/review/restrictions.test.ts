import { expect, test } from "vitest";
import { DAY } from "@/lib/platform/time";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { orderEarlyInvoice, quoteEarlyInvoice } from "./early-invoices";
import { setEnforcement } from "./policy";
import { liftByHand, restrictByHand } from "./restrictions";

async function withUsage(card, units = 1000, settings) {
  const t = await withCustomer(card, settings);
  const context = await t.asOperator();
  await t.use(units);
  const order = {
    accountId: t.member.accountId,
    kind: "paused",
    amount: "",
    currency: "usd",
    reason: "A chargeback",
  };
  return {
    ...t,
    operator: context,
    restrict: (change) => restrictByHand(context, { ...order, ...change }),
  };
}

test("an operator's restriction keeps its author, bites, is mailed without its reason, and no scan lifts it", async () => {
  const t = await withUsage(CARDS.pays);
  await t.restrict();
  await t.catchUp();
  await t.run();
  expect(t.inForce()).toMatchObject([
    { kind: "paused", reason: "A chargeback", imposedBy: "admin@example.com" },
  ]);
  expect(await t.use(1)).toBe("usage_paused");
  expect(JSON.stringify([t.smtp.mails, await t.statement()])).toMatch(
    /^(?!.*chargeback).*usage is paused/,
  );

  const lifts = await Promise.all(
    [1, 2].map(() => liftByHand(t.operator, t.inForce()[0].id, "It was a mistake")),
  );
  expect([lifts.map(({ code }) => code).sort(), await t.use(1)]).toEqual([
    ["already_lifted", undefined],
    "ok",
  ]);
});

test.each([
  [{ reason: " " }, "reason_needed"],
  [{ accountId: "acc_unknown" }, "not_found"],
  [{ kind: "prepayment_required" }, "amount_invalid"],
  [{ kind: "prepayment_required", amount: "0.10" }, "amount_too_small"],
  [{ kind: "limited", amount: "12,50" }, "amount_invalid"],
  [{ kind: "limited", amount: "10", currency: "eur" }, "currency_invalid"],
])("%j is refused with %s", async (change, code) => {
  const t = await withUsage(CARDS.pays);
  expect([await t.restrict(change), t.rows("restrictions")]).toEqual([{ ok: false, code }, []]);
});

test("a lifted restriction comes back only when the level or the amount has risen", async () => {
  const t = await withUsage(CARDS.elevated);
  await t.catchUp();
  await t.use(10);
  await t.work();
  await t.run();
  const liftThenScan = async (change) => {
    for (const { id } of t.inForce()) await liftByHand(t.operator, id, "A known customer");
    await change();
    await t.work();
    t.skipDays(7);
    expect((await t.run()).results).toMatchObject([{ status: "evaluated" }]);
    return t.restrictions();
  };
  expect(await liftThenScan(() => {})).toEqual([]);
  expect(await liftThenScan(() => t.use(10))).toEqual(["scan limited 1530"]);
  expect(await liftThenScan(() => t.setLevel("highest"))).toEqual([
    "scan prepayment_required 2040",
  ]);
});

test("on a live account nothing is scanned before a manual run, or restricted before an admin says so", async () => {
  const t = await withUsage("pm_card_radarBlock", undefined, { live: true });
  await t.work();
  expect(t.rows("scans")).toEqual([]);
  await t.run();
  t.endPeriod();
  await t.use(1100);
  await t.work();
  expect([t.rows("invoices")[0].state, t.rows("cases").length, t.restrictions()]).toEqual([
    "unpaid",
    1,
    [],
  ]);

  expect(await setEnforcement(await t.asOperator("reviewer"), true)).toMatchObject({
    code: "admins_only",
  });
  await setEnforcement(t.operator, true);
  expect((await t.run()).results).toMatchObject([{ status: "unchanged" }]);
  await t.work();
  expect(t.restrictions().sort()).toEqual([
    "invoice limited 1500",
    "scan prepayment_required 2000",
  ]);
});

test("an early invoice holds the unsent usage too, and a double click issues one", async () => {
  const t = await withUsage(CARDS.pays, 300);
  t.skipDays(3);
  const { value: quote } = await quoteEarlyInvoice(t.operator, t.subscription().id);
  expect([quote.due, t.all("invoice")]).toEqual([{ amount: 300, currency: "usd" }, []]);
  const orders = await Promise.all([1, 2].map(() => orderEarlyInvoice(t.operator, quote)));
  await t.work();
  expect(orders.map(({ code }) => code).sort()).toEqual(["already_invoiced", undefined]);
  expect((await orderEarlyInvoice(t.operator, quote)).code).toBe("already_invoiced");
  expect(t.all("invoice")).toMatchObject([{ total: 300, status: "paid" }]);
  expect(t.rows("subscriptions")[0].periodEnd).toBeGreaterThan(quote.periodEnd);
  expect(await quoteEarlyInvoice(t.operator, quote.subscription)).toMatchObject({
    code: "nothing_to_invoice",
  });
});

test.each(["lost_reply", "stored_500"])(
  "an early invoice that meets a %s is issued once, even days later",
  async (fail) => {
    const t = await withUsage(CARDS.pays, 300);
    t.skipDays(3);
    await orderEarlyInvoice(
      t.operator,
      (await quoteEarlyInvoice(t.operator, t.subscription().id)).value,
    );
    t.simulator.setFaults([{ match: "billing_cycle_anchor", fail, times: 1 }]);
    await t.work();
    t.advance(2 * DAY);
    t.skipDays(2);
    await t.retry(3);
    expect([t.all("invoice").length, t.rows("earlyInvoices")[0].state]).toEqual([1, "issued"]);
  },
);

test("an early invoice that Stripe refuses shows why, and can be ordered again", async () => {
  const t = await withUsage(CARDS.pays, 300);
  const { value: quote } = await quoteEarlyInvoice(t.operator, t.subscription().id);
  t.simulator.setFaults([
    {
      match: "billing_cycle_anchor",
      reply: { status: 403, body: '{"error":{"message":"No permission"}}' },
    },
  ]);
  await orderEarlyInvoice(t.operator, quote);
  await t.work();
  expect(t.rows("earlyInvoices")).toMatchObject([{ state: "failed", error: "No permission" }]);
  expect(await orderEarlyInvoice(t.operator, quote)).toMatchObject({ ok: true });
});
