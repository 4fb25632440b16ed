import { expect, test } from "vitest";
import { getBacktest } from "@/lib/dashboard/backtests";
import { getQueue } from "@/lib/dashboard/cases";
import { getRuleReport } from "@/lib/dashboard/rules";
import { fieldsOf } from "@/lib/risk/policy-fields";
import { apiOf } from "@/lib/testing/api";
import { HIGHEST, install } from "@/lib/testing/harness";
import { policyWith } from "@/lib/testing/judge";
import { startBacktest } from "./backtests";
import { checkExpression, restorePolicy, savePolicy } from "./policy";
import { erasePerson } from "./privacy";
import { resolveCase } from "./verdicts";

const normal = (n) => `normal_scoring_email+${n}@example.com`;
const FREE = { metadata: { plan: "free" } };
const RULE = {
  name: "Free plan",
  enabled: true,
  runsAt: "both",
  effect: "block",
  withholds: false,
  expression: 'metadata.plan == "free"',
};

function draft(rule, { base = 1, mode = "enforce" } = {}) {
  const fields = fieldsOf(
    policyWith((policy) => {
      policy.customRules.r_1 = { ...RULE, ...rule };
      policy.multi_accounting.mode = mode;
    }),
  );
  return { base, note: "", field: (path) => fields[path] };
}

async function withRule(rule, options) {
  const t = await install();
  const [context, api] = [await t.asOperator(), await apiOf(t)];
  if (rule) expect(await savePolicy(context, draft(rule, options))).toEqual({ ok: true, value: 2 });
  const judge = (verdict, more) =>
    resolveCase(t.services, t.rows("cases").at(-1).id, {
      verdict,
      note: null,
      by: "Test",
      ...more,
    });
  return { t, context, api, judge };
}

test("a saved rule decides, is audited, and goes with its version", async () => {
  const { t, context, api } = await withRule({});
  expect(await api.attempt("registration", normal(1), FREE)).toMatchObject({
    decision: "block",
    findings: [
      { rule: "custom:Free plan", strength: "strong", summary: "The rule “Free plan” matched" },
    ],
  });
  expect(t.rows("cases")[0].summary).toContain(
    "“Free plan” matched. That is a sign-up that the policy blocks.",
  );
  expect(
    Object.values(t.rows("audit").find(({ action }) => action === "policy_saved").after),
  ).toContain(RULE.expression);

  expect((await api.attempt("registration", normal(2))).decision).toBe("allow");
  expect(t.rows("attempts").at(-1).evidence.unknown["custom:Free plan"]).toBe("no_metadata");

  await restorePolicy(context, 1, 2);
  expect((await api.attempt("registration", normal(3), FREE)).decision).toBe("allow");
  await restorePolicy(context, 2, 3);
  expect((await api.attempt("registration", normal(4), FREE)).decision).toBe("block");
});

test("a rule reads what the gate knows of an attempt", async () => {
  const expression = `attempt.by_api && attempt.external_id == "u1" && network.ip == "192.0.2.1"
    && device.id == "laptop" && device.fingerprint == "abc" && radar.level == "normal"`;
  const { api } = await withRule({ expression });
  const sent = { external_id: "u1", ip: "192.0.2.1", device_id: "laptop", fingerprint: "abc" };
  expect((await api.attempt("login", normal(1), sent)).decision).toBe("block");
});

test.each([
  ["enforce", { decision: "challenge", free_credit: "withheld" }],
  ["monitor", { decision: "allow", free_credit: "granted" }],
])("in the mode %s a rule that challenges and withholds gives %j", async (mode, expected) => {
  const { api } = await withRule({ effect: "challenge", withholds: true }, { mode });
  expect(await api.attempt("registration", normal(1), FREE)).toMatchObject({
    ...expected,
    policy_decision: "challenge",
  });
});

test("a weak rule withholds the credit, and troubles nobody", async () => {
  const { t, api } = await withRule({ effect: "weak", withholds: true });
  const { customer, decision } = await api.attempt("registration", normal(1), FREE);
  expect([decision, (await api.access(customer)).free_credit, t.rows("cases")]).toEqual([
    "allow",
    "withheld",
    [],
  ]);
});

test("a verdict of legitimate clears the rule for that account alone, under any later name", async () => {
  const { t, context, api, judge } = await withRule({});
  await api.attempt("login", normal(1), FREE);
  await judge("legitimate");
  await savePolicy(context, draft({ name: "Renamed" }, { base: 2 }));
  expect(await api.attempt("login", normal(1), FREE)).toMatchObject({
    decision: "allow",
    findings: [{ rule: "custom:Renamed", strength: "weak" }],
  });
  expect(t.rows("cases")).toHaveLength(1);
  expect((await api.attempt("login", normal(2), FREE)).decision).toBe("block");
});

test("a rule that allows beats Radar, in time or late, but not a ban", async () => {
  const { t, api, judge } = await withRule({ effect: "allow" });
  expect(await api.attempt("registration", HIGHEST, FREE)).toMatchObject({
    decision: "allow",
    free_credit: "granted",
  });
  t.simulator.setFaults([{ fail: "unavailable" }]);
  const late = await api.attempt("registration", HIGHEST.replace("@", "+2@"), FREE);
  t.simulator.setFaults([]);
  await t.retry(2);
  const { evaluation, customer } = (await api.call(`GET /attempts/${late.id}`)).body;
  expect(evaluation.risk_level).toBe("highest");
  expect([t.rows("cases"), (await api.access(customer)).free_credit]).toEqual([[], "granted"]);

  await api.attempt("login", HIGHEST);
  await judge("abuse", { ban: true });
  expect((await api.attempt("login", HIGHEST, FREE)).decision).toBe("block");
});

test("an account that a rule allowed is not drawn into a ring later", async () => {
  const { api } = await withRule({ effect: "allow" });
  const signUp = (n, more) => api.attempt("registration", normal(n), { device_id: "one", ...more });
  const [allowed, other] = [await signUp(0, FREE), await signUp(1)];
  for (const n of [2, 3, 4, 5]) await signUp(n);
  const creditOf = async ({ customer }) => (await api.access(customer)).free_credit;
  expect([await creditOf(allowed), await creditOf(other)]).toEqual(["granted", "withheld"]);
});

test("at our own form, an address that a rule allows must still pass the code", async () => {
  const { t } = await withRule({ effect: "allow", expression: 'email.domain == "example.com"' });
  expect([(await t.signUp(HIGHEST)).value.next, t.rows("cases")]).toEqual(["verify", []]);
});

test("a backtest counts a draft's matches, by what each attempt had at the time", async () => {
  const { t, context, api, judge } = await withRule(null);
  await api.attempt("registration", HIGHEST, FREE);
  await judge("abuse");
  await api.attempt("registration", normal(1), FREE);
  await api.attempt("registration", normal(2), { metadata: { plan: "team" } });
  await api.attempt("login", normal(1), FREE);
  t.simulator.setFaults([{ fail: "unavailable" }]);
  await api.attempt("registration", normal(3), FREE);
  t.simulator.setFaults([]);
  await t.retry(2);

  const expression = `${RULE.expression} && radar.score >= 0`;
  const { value: id } = await startBacktest(context, draft({ runsAt: "registration", expression }));
  await t.work();
  const { backtest, changes } = await getBacktest(context, id, {});
  expect(backtest.matches).toEqual([
    { id: "custom:Free plan", ran: 4, matched: 2, unknown: 1, abuse: 1, legitimate: 0 },
  ]);
  expect(changes.rows).toMatchObject([{ email: normal(1), before: "allow", after: "block" }]);
});

test("the rules page counts a rule's verdicts, and the queue finds its cases, whatever its name holds", async () => {
  const name = String.raw`50% "off" a_b\c!`;
  const { context, api, judge } = await withRule({ name });
  await api.attempt("login", normal(1), FREE);
  const found = async (custom) => (await getQueue(context, { custom })).rows.length;
  expect([await found(name), await found("50%"), await found("%")]).toEqual([1, 0, 0]);
  await judge("abuse");
  expect((await getRuleReport(context, 7)).rules).toContainEqual({
    id: `custom:${name}`,
    attempts: 1,
    scans: 0,
    abuse: 1,
    legitimate: 0,
  });
});

test("only an admin has an expression checked", async () => {
  const { t, context } = await withRule(null);
  expect((await checkExpression(context, "true ||\r\n=")).value).toMatchObject({
    start: 8,
    end: 9,
  });
  expect((await checkExpression(await t.asOperator("reviewer"), "true")).code).toBe("admins_only");
});

test("metadata is erased with its account", async () => {
  const { t, context, api } = await withRule(null);
  await api.attempt("login", normal(1), FREE);
  const [{ accountId, metadata }] = t.rows("attempts");
  await erasePerson(context, accountId);
  expect([metadata, t.rows("attempts")[0].metadata]).toEqual([FREE.metadata, null]);
});
