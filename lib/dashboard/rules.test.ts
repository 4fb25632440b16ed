import { expect, test } from "vitest";
import { getPolicy } from "@/db/queries/evidence/policies";
import { HOUR } from "@/lib/platform/time";
import { backtestMilder, startBacktest } from "@/lib/review/backtests";
import { savePolicy } from "@/lib/review/policy";
import { resolveCase } from "@/lib/review/verdicts";
import { fieldsOf } from "@/lib/risk/policy-fields";
import { apiOf } from "@/lib/testing/api";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { ELEVATED, install } from "@/lib/testing/harness";
import { verdictOf } from "@/lib/testing/rings";
import { getBacktest } from "./backtests";
import { getOverview } from "./overview";
import { getRuleReport } from "./rules";

async function finished(t, admin, started) {
  await t.work();
  return getBacktest(admin, started.value, {});
}

async function backtestOf(t, admin, change) {
  const fields = { ...fieldsOf((await getPolicy(admin.db.read)).policy), ...change };
  return finished(
    t,
    admin,
    await startBacktest(admin, { base: 1, note: "", field: (path) => fields[path] }),
  );
}

test("a level that reviewers mostly overrule gets a milder step, with its backtest, and only once for those verdicts", async () => {
  const t = await install();
  const [api, admin] = [await apiOf(t), await t.asOperator()];
  let made = 0;
  async function judge(count, verdict) {
    for (let n = 0; n < count; n++) {
      await api.attempt("login", ELEVATED, { external_id: `user-${made++}` });
      const { id } = t.rows("cases").find(({ status }) => status === "open");
      await resolveCase(t.services, id, verdictOf(verdict));
    }
  }
  const offered = async () =>
    (await getRuleReport(admin, 7)).suggestions.flatMap(({ changes }) => changes);
  await judge(3, "abuse");
  await judge(6, "legitimate");
  expect(await offered()).toEqual([]);
  await judge(1, "legitimate");
  const record = {
    id: "account_sharing:elevated",
    attempts: 10,
    scans: 0,
    abuse: 3,
    legitimate: 7,
  };
  expect((await getRuleReport(admin, 7)).levels).toEqual([record]);
  expect((await getOverview(admin, 7)).friction.suggestions).toMatchObject([{ record }]);
  const path = "account_sharing.decisions.elevated";
  expect(await offered()).toEqual([{ path, before: "challenge", after: "review" }]);

  expect((await backtestMilder(await t.asOperator("reviewer"), record.id)).code).toBe(
    "admins_only",
  );
  expect((await backtestMilder(admin, "constructor")).code).toBe("nothing_milder");
  const { draft, changes } = await finished(t, admin, await backtestMilder(admin, record.id));
  expect(changes.rows.map(({ after }) => after)).toEqual(Array(10).fill("review"));
  expect((await getPolicy(admin.db.read)).version).toBe(1);

  await savePolicy(admin, { base: 1, note: "", field: (name) => fieldsOf(draft)[name] });
  expect(await offered()).toEqual([]);
  t.advance(HOUR);
  await judge(10, "legitimate");
  expect(await offered()).toEqual([{ path, before: "review", after: "allow" }]);
});

test("a backtest says which scans would restrict otherwise, or for another sum", async () => {
  const t = await install();
  const admin = await t.asOperator();
  t.company.subscribe({ card: CARDS.highest, usage: 1250 });
  t.company.subscribe({ card: CARDS.elevated, usage: 1000 });
  t.company.subscribe({ usage: 100 });
  await t.run();
  await t.run();
  await resolveCase(
    t.services,
    t.rows("cases").find(({ riskLevel }) => riskLevel === "elevated").id,
    verdictOf("legitimate"),
  );
  const stored = () => ["scans", "restrictions", "cases"].map(t.rows);
  const before = stored();

  const same = await backtestOf(t, admin, {});
  expect([same.backtest.done, same.backtest.total, same.changes.rows]).toEqual([3, 3, []]);
  const { changes } = await backtestOf(t, admin, {
    "non_payment_abuse.elevated.restriction": "none",
    "non_payment_abuse.highest.factor": "4",
  });
  expect(changes.rows.toSorted((a, b) => a.before.localeCompare(b.before))).toMatchObject([
    { subject: "scan", before: "limited", after: "review", verdict: "legitimate" },
    {
      before: "prepayment_required",
      after: "prepayment_required",
      explanation: expect.stringContaining("The sum to prepay is $50.00."),
    },
  ]);
  expect(stored()).toEqual(before);
});

test("a backtest runs the rules on a scan by the bills that came before it", async () => {
  const t = await withCustomer(CARDS.pays);
  const admin = await t.asOperator();
  for (const units of [1000, 4000, 4000]) {
    await t.use(units);
    await t.catchUp();
    await t.run();
    t.endPeriod();
    await t.catchUp();
  }
  const limits = {
    "rules.usage_spike.limits.factor": "3",
    "rules.usage_spike.limits.amount": "100",
  };
  const { changes } = await backtestOf(t, admin, limits);
  expect(changes.rows).toMatchObject([
    {
      email: "ada@example.com",
      before: "allow",
      after: "review",
      explanation: expect.stringContaining("the largest before it, $10.00"),
    },
  ]);
});
