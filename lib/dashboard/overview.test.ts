import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { addAccount } from "@/db/queries/accounts/accounts";
import { addAttempt } from "@/db/queries/attempts/attempts";
import { addUsage } from "@/db/queries/billing/usage";
import { getPolicy } from "@/db/queries/evidence/policies";
import { importFile } from "@/lib/import/import";
import { formatMoney } from "@/lib/platform/money";
import { DAY, MINUTE } from "@/lib/platform/time";
import { setCreditWorth } from "@/lib/review/credit-worth";
import { savePolicy } from "@/lib/review/policy";
import { erasePerson } from "@/lib/review/privacy";
import { undoVerdicts } from "@/lib/review/undo";
import { resolveCase } from "@/lib/review/verdicts";
import { fieldsOf } from "@/lib/risk/policy-fields";
import { DECISIONS } from "@/lib/risk/vocabulary";
import { apiOf } from "@/lib/testing/api";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { followFigures, renderBoards, wrongAmong } from "@/lib/testing/figures";
import { ELEVATED, HIGHEST, install } from "@/lib/testing/harness";
import { csvOf, daysAgo } from "@/lib/testing/import";
import { verdictOf, withRing } from "@/lib/testing/rings";
import { cleanUp } from "@/lib/worker/worker";
import { getActivity } from "./activity";
import { getLevelRecords } from "./levels";
import { getOverview } from "./overview";
import { getSavingRows } from "./savings";

const WORTH = { amount: 250, currency: "eur" };
const ZONES = ["UTC", "America/Los_Angeles", "Asia/Kathmandu"];

const inZone = (context, timeZone) => ({ ...context, timeZone });

/** Some of everything that the two pages count, and of what they must leave out. */
async function withBusyCompany() {
  const t = await withCustomer(CARDS.highest);
  const [api, admin] = [await apiOf(t), await t.asOperator()];
  await api.attempt("registration", "old@gmail.com");
  t.advance(8 * DAY);
  const rule = {
    name: "50% _off_",
    enabled: "on",
    runsAt: "login",
    effect: "moderate",
    withholds: "off",
    expression: "true",
  };
  const fields = { ...fieldsOf((await getPolicy(t.services.db.read)).policy), customRules: "r_1" };
  const field = (name) => fields[name] ?? rule[name.split(".")[2]];
  expect((await savePolicy(admin, { base: 1, note: "", field })).ok).toBe(true);
  await setCreditWorth(admin, { amount: "2.50", currency: "EUR" });

  await t.use(1000);
  await t.catchUp();
  await t.prepay();
  await t.catchUp();
  t.company.subscribe({ card: CARDS.highest, usage: 1250 });
  t.company.subscribe({
    card: CARDS.elevated,
    usage: 3,
    price: t.company.price({ unit: 1250, currency: "jpy", event: "api_calls" }).id,
  });
  t.company.subscribe({ usage: 100 });
  await t.run();
  await t.run();

  await api.finish((await api.attempt("registration", ELEVATED)).id);
  await api.finish((await api.attempt("login", ELEVATED)).id, "failed");
  await api.attempt("registration", HIGHEST);
  await api.attempt("registration", "old+new@gmail.com");
  await t.logIn("ada@example.com", { password: "not her password" });
  for (let n = 0; n < 8; n++)
    await api.attempt("registration", `farmer-${n}@example.com`, { device_id: "farm" });
  const file = path.join(t.folder, "history.csv");
  writeFileSync(file, csvOf([{ time: daysAgo(1), email: "past@example.com", score: 70 }]));
  await importFile(t.services, file, { onProgress() {}, onConflict() {} });
  await t.work();

  const inRing = t.rows("cases").filter(({ ringId }) => ringId);
  const others = t
    .rows("cases")
    .filter(({ ringId, kind }) => !ringId && kind !== "non_payment_abuse");
  for (const { id } of inRing.slice(-5)) await resolveCase(t.services, id, verdictOf("abuse"));
  for (const { id } of others) await resolveCase(t.services, id, verdictOf("legitimate"));
  await undoVerdicts(admin, [inRing.at(-1).id]);
  await erasePerson(admin, inRing.at(-2).accountId);
  t.simulator.setFaults([{ fail: "unavailable" }]);
  await api.attempt("login", "late@example.com");
  t.simulator.setFaults([]);
  return { ...t, admin };
}

test("every figure of the overview and the rules page is what the rows behind its link come to", async () => {
  const t = await withBusyCompany();
  const check = async (zone, days) => {
    const context = inZone(t.admin, zone);
    const html = await renderBoards(context, days);
    const figures = await followFigures(context, html, WORTH);
    expect(wrongAmong(figures), `${days} days in ${zone}`).toEqual([]);
    return { html, figures };
  };
  const { html, figures } = await check("UTC", "7");
  const counted = figures.filter(({ shown }) => shown !== "0").map(({ href }) => href);
  for (const part of [
    "cases?age=",
    "cases?currency=jpy",
    "only=next_invoices",
    "only=withheld_in_a_ring",
    "only=usage_stopped",
    "prepayments?",
    "savings?currency=usd",
    "savings?currency=eur",
    "verdict=abuse",
    "verdict=legitimate",
    "outcome=success",
    "outcome=failed",
    "credit=withheld",
    "level=unscored",
    "decision=block",
    "day=",
    "score=",
    "rule=same_device",
    "custom=",
    "status=evaluated",
    "kind=account_sharing",
  ])
    expect(counted.join("\n")).toContain(part);

  expect(html.replace(/<a .*?<\/a>/gs, "")).not.toContain("<data ");

  // No share is outside a link, and each is that of the rows behind two links.
  const overview = html.slice(0, html.indexOf("Gatehouse’s rules and your own"));
  const sharesIn = (part) => part.replace(/<[^>]*>/g, " ").match(/[\d.]+%(?! _off_)/g);
  const rows = (...ends) =>
    ends.reduce(
      (sum, end) => sum + Number(figures.find(({ href }) => href.endsWith(end)).found),
      0,
    );
  const percent = (part, whole) => `${Number(((100 * part) / whole).toFixed(1))}%`;
  const decided = DECISIONS.map((decision) => `decision=${decision}&days=7`);
  expect(sharesIn(overview.replace(/<a .*?<\/a>/gs, ""))).toBeNull();
  expect(sharesIn(overview)).toEqual([
    percent(rows("verdict=legitimate&days=7&rows=one_for_each_case"), rows("with_a_verdict")),
    percent(rows("outcome=success&days=7"), rows("decision=challenge&days=7")),
    percent(rows("outcome=failed&days=7"), rows("decision=challenge&days=7")),
    percent(rows("no_extra_step"), rows(...decided)),
  ]);

  await t.retry(2);
  await cleanUp(t.services);
  for (const zone of ZONES) await check(zone, "30");
});

test("savings are counted in each currency apart, and a prepaid subscription counts once", async () => {
  const t = await withBusyCompany();
  const { savings, waiting } = await getOverview(t.admin, 7);
  expect(savings).toMatchObject({
    credit: [{ n: 8, amount: 2000, currency: "eur" }],
    stopped: [
      { n: 1, amount: 3750, currency: "jpy" },
      { n: 1, amount: 1250, currency: "usd" },
    ],
    prepaid: [{ n: 1, amount: 2000, currency: "usd" }],
  });
  expect(savings.totals.map(formatMoney).sort()).toEqual(["$32.50", "¥3,750", "€20.00"]);
  const { rows } = await getSavingRows(t.admin, {});
  expect(rows).toHaveLength(11);
  let page = { older: undefined };
  for (const from of [0, 3, 6, 9]) {
    page = await getSavingRows(t.admin, { size: 3, after: page.older });
    expect([page.rows, page.older === null]).toEqual([rows.slice(from, from + 3), from === 9]);
  }
  for (const from of [6, 3, 0]) {
    page = await getSavingRows(t.admin, { size: 3, before: page.newer });
    expect([page.rows, page.newer === null]).toEqual([rows.slice(from, from + 3), from === 0]);
  }
  const onScansPage = (await getLevelRecords(t.admin)).map(({ id, subscriptions }) => ({
    level: id,
    n: subscriptions,
  }));
  expect(waiting.subscriptions).toEqual(onScansPage);

  const { id } = t.rows("cases").find(({ currency }) => currency === "jpy");
  await resolveCase(t.services, id, verdictOf("legitimate"));
  expect((await getOverview(t.admin, 7)).savings.stopped).toMatchObject([{ currency: "usd" }]);
});

test("only an admin says what a credit is worth, and a mistake is named", async () => {
  const t = await withRing(4);
  const say = async (amount, currency, context = t.operator) =>
    (await setCreditWorth(context, { amount, currency })).code;
  const totals = async () => (await getOverview(t.operator, 7)).savings.totals;
  expect([
    await say("5", "usd", await t.asOperator("reviewer")),
    await say("5", "dollars"),
    await say("-5", "usd"),
    await say("5.50", "jpy"),
    await totals(),
  ]).toEqual(["admins_only", "currency_unknown", "amount_invalid", "amount_invalid", []]);
  await say("500", " JPY ");
  expect(await totals()).toEqual([{ amount: 2000, currency: "jpy" }]);
  await say("", "JPY");
  expect([
    await totals(),
    t
      .audited("credit_worth_set")
      .map(({ after }) => after.worth)
      .sort(),
  ]).toEqual([[], [null, "¥500"]]);
});

// Their clocks change on 1 November and on 4 October, by an hour and by half of one.
test.each([
  ["America/Los_Angeles", "2026-11-04T03:00Z"],
  ["Australia/Lord_Howe", "2026-10-06T14:00Z"],
  ["Asia/Kathmandu", "2026-11-04T18:20Z"],
])("the days are those of %s", async (zone, time) => {
  const t = await install();
  const now = Date.parse(time);
  const times = Array.from({ length: 500 }, (_, n) => now - n * 23 * MINUTE);
  await t.services.db.write(async (tx) => {
    const { id: accountId } = await addAccount(tx, "api", "ada@example.com", 1);
    const login = {
      accountId,
      type: "login",
      radarSessionState: "sent",
      riskLevel: "normal",
      decision: "allow",
      explanation: "",
    };
    for (const createdAt of times) {
      await addAttempt(tx, { ...login, id: `att_${createdAt}`, createdAt });
      await addUsage(tx, {
        id: `use_${createdAt}`,
        accountId,
        freeUnits: 1,
        paidUnits: 0,
        jump: false,
        createdAt,
      });
    }
  });
  const context = { ...inZone(await t.asOperator(), zone), now: () => now, billingNow: () => now };
  const dates = times.map((at) => new Date(at).toLocaleDateString("sv", { timeZone: zone }));
  const expected = [...new Set(dates)]
    .slice(0, 7)
    .reverse()
    .map((day) => ({ day, allow: dates.filter((date) => date === day).length }));

  const { byDay, decisions } = (await getOverview(context, 7)).friction;
  expect(byDay).toMatchObject(expected);
  const { usage } = await getActivity(context, t.rows("accounts")[0].id);
  expect(usage.slice(-7).map(({ day, free }) => ({ day, allow: free }))).toEqual(expected);
  expect(decisions.allow).toBe(expected.reduce((sum, { allow }) => sum + allow, 0));
  expect(wrongAmong(await followFigures(context, await renderBoards(context, "7")))).toEqual([]);
});
