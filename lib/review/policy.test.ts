import { expect, test } from "vitest";
import { NO_LOCK } from "@/db/locks";
import { policies } from "@/db/schema";
import { getBacktest } from "@/lib/dashboard/backtests";
import { getCurrentPolicy } from "@/lib/dashboard/policy";
import { DAY } from "@/lib/platform/time";
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { fieldsOf } from "@/lib/risk/policy-fields";
import { apiOf } from "@/lib/testing/api";
import { ELEVATED, HIGHEST, install } from "@/lib/testing/harness";
import { startBacktest } from "./backtests";
import { addTypedEntry } from "./lists";
import { restorePolicy, savePolicy } from "./policy";
import { resolveCase } from "./verdicts";

const draft = (changes, base = 1) => ({
  base,
  note: "",
  field: (path) => ({ ...fieldsOf(DEFAULT_POLICY), ...changes })[path],
});
const normal = (n) => `normal_scoring_email+${n}@example.com`;

test("a save holds at once, and a restore brings the old version back as a new one", async () => {
  const t = await install();
  const [context, api] = [await t.asOperator(), await apiOf(t)];
  const decided = async () =>
    `${(await api.attempt("registration", ELEVATED)).decision} ${t.rows("attempts").at(-1).policyVersion}`;
  expect(
    await savePolicy(context, draft({ "multi_accounting.decisions.elevated": "review" })),
  ).toEqual({ ok: true, value: 2 });
  expect(await decided()).toBe("review 2");
  await restorePolicy(context, 1, 2);
  expect(await decided()).toBe("challenge 3");
  expect(t.rows("audit").find(({ action }) => action === "policy_saved")).toMatchObject({
    actor: "admin@example.com",
    before: { "multi_accounting.decisions.elevated": "challenge" },
    after: { "multi_accounting.decisions.elevated": "review" },
  });
});

test("an invalid policy is refused field by field, and a reviewer's altogether", async () => {
  const t = await install();
  const { fields } = await savePolicy(
    await t.asOperator(),
    draft({
      "rules.same_device.limits.days": "0",
      "account_sharing.thresholds.highest": "80",
      "multi_accounting.decisions.highest": "allow",
    }),
  );
  expect(fields).toEqual({
    "rules.same_device.limits.days": "Enter a whole number from 1 to 3,650.",
    "account_sharing.thresholds.elevated": "Set both thresholds, or neither.",
    "multi_accounting.decisions.highest": "This can’t be milder than the decision for elevated.",
  });
  const reviewer = await t.asOperator("reviewer");
  for (const act of [savePolicy, startBacktest])
    expect((await act(reviewer, draft({ deviceCap: "2" }))).code).toBe("admins_only");
  expect(t.rows("policies")).toHaveLength(1);
});

test("of two admins who save at once, the second is told", async () => {
  const context = await (await install()).asOperator();
  const saves = await Promise.all(
    ["2", "3"].map((deviceCap) => savePolicy(context, draft({ deviceCap }))),
  );
  expect(saves).toMatchObject([
    { value: 2 },
    { code: "policy_overtaken", detail: expect.stringContaining("version 2") },
  ]);
  expect((await getCurrentPolicy(context)).policy.deviceCap).toBe(2);
});

test("in monitor mode a block is recorded and opens a case, and neither it nor a late score stops anyone", async () => {
  const t = await install();
  await savePolicy(await t.asOperator(), draft({ "multi_accounting.mode": "monitor" }));
  const api = await apiOf(t);
  expect(await api.attempt("registration", HIGHEST)).toMatchObject({
    decision: "allow",
    policy_decision: "block",
    outcome: null,
  });
  expect((await api.attempt("login", ELEVATED)).decision).toBe("challenge");
  t.simulator.setFaults([{ fail: "unavailable" }]);
  expect((await t.signUp(HIGHEST, { radarSession: "" })).value.next).toBe("account");
  t.simulator.setFaults([]);
  await t.retry(2);
  expect([t.rows("cases").length, t.rows("restrictions")]).toEqual([3, []]);
});

test.each([
  [{ "non_payment_abuse.highest.factor": "1.1" }, [["prepayment_required", 1100]]],
  [{ "non_payment_abuse.highest.restriction": "paused" }, [["paused", null]]],
  [{ "non_payment_abuse.highest.restriction": "limited" }, [["limited", 2000]]],
  [
    {
      "non_payment_abuse.highest.restriction": "none",
      "non_payment_abuse.elevated.restriction": "none",
    },
    [],
  ],
  [{ "non_payment_abuse.mode": "monitor" }, []],
])("under %j a highest scan gives %j", async (changes, restrictions) => {
  const t = await install();
  await savePolicy(await t.asOperator(), draft(changes));
  t.company.subscribe({ card: "pm_card_riskLevelHighest", usage: 1000 });
  await t.run();
  expect(t.rows("restrictions").map(({ kind, amount }) => [kind, amount])).toEqual(restrictions);
  expect([t.rows("cases").length, t.rows("scans")[0].policyVersion]).toEqual([1, 2]);
});

test("a backtest goes by the history as it stood, and stores nothing but its result", async () => {
  const t = await install();
  const [context, api] = [await t.asOperator(), await apiOf(t)];
  for (const n of [1, 2, 3, 4, 5])
    await api.attempt("registration", normal(n), { device_id: "farm" });
  await t.signUp(normal(6), { radarSession: "" });
  t.simulator.setFaults([{ fail: "unavailable" }]);
  await api.attempt("registration", HIGHEST);
  t.simulator.setFaults([]);
  await t.retry(2);
  // None of what follows had happened when those attempts were made.
  const [fourth, fifth] = t
    .rows("attempts")
    .slice(3)
    .map(({ caseId }) => ({ id: caseId }));
  await resolveCase(t.services, fourth.id, { verdict: "legitimate", note: null, by: "Test" });
  await resolveCase(t.services, fifth.id, { verdict: "abuse", ban: true, note: null, by: "Test" });
  await addTypedEntry(context, (name) => ({ list: "block", value: "example.com" })[name] ?? "");
  t.advance(90 * DAY);
  const stored = () => ["attempts", "cases", "policies"].map(t.rows);
  await t.work();
  const before = stored();

  const backtest = async (changes) => {
    const { value: id } = await startBacktest(context, draft(changes));
    await t.work();
    return getBacktest(context, id, {});
  };
  expect(await backtest({})).toMatchObject({
    backtest: { done: 7, total: 7, endedAt: expect.any(Number) },
    changes: { rows: [] },
  });
  const { changes } = await backtest({ "rules.same_device.enabled": "off" });
  expect(
    changes.rows.map(({ email, before, after, verdict }) => [email, before, after, verdict]),
  ).toEqual([
    [normal(5), "challenge", "allow", "abuse"],
    [normal(4), "challenge", "allow", "legitimate"],
    // It would have had its free credit.
    [normal(3), "allow", "allow", null],
  ]);
  const stricter = await backtest({ "rules.same_device.limits.ring": "2" });
  expect(stricter.changes.rows).toMatchObject([
    { email: normal(3), after: "review", verdict: null },
  ]);
  expect(stored()).toEqual(before);
  for (let n = 0; n < 5; n++) await backtest({});
  expect([t.rows("backtests").length, t.rows("backtestChanges")]).toEqual([5, []]);
});

test("what a newer release has put in the policy outlasts a save and a restore", async () => {
  const t = await install();
  const context = await t.asOperator();
  const own = {
    name: "Mine",
    enabled: true,
    runsAt: "login",
    effect: "review",
    withholds: false,
    expression: "true",
  };
  const newer = structuredClone(DEFAULT_POLICY);
  newer.postcards = { enabled: true };
  newer.rules.long_name = { enabled: false, limits: { letters: 20 } };
  newer.rules.same_device.limits.fortnights = 3;
  newer.customRules = {
    r_kept: { ...own, owner: "ada" },
    r_gone: { ...own, name: "Other", owner: "bob" },
  };
  const store = (version, body) =>
    t.services.db.write(
      (tx) =>
        tx
          .insert(policies)
          .values({ version, body: JSON.stringify(body), author: "Next", createdAt: 0 }),
      NO_LOCK,
    );
  const newest = () =>
    JSON.parse(
      t.rows("policies").find(({ version }) => version === t.rows("policies").length).body,
    );
  await store(2, newer);

  const fields = fieldsOf({ ...DEFAULT_POLICY, deviceCap: 2, customRules: { r_kept: own } });
  expect(await savePolicy(context, draft(fields, 2))).toEqual({ ok: true, value: 3 });
  expect(newest()).toEqual({
    ...newer,
    deviceCap: 2,
    customRules: { r_kept: newer.customRules.r_kept },
  });
  await restorePolicy(context, 2, 3);
  expect(newest()).toEqual(newer);
});
