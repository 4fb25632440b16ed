import { expect, test } from "vitest";
import { updateAccount } from "@/db/queries/accounts/accounts";
import { openCase } from "@/lib/cases/open-case";
import { getBacktest } from "@/lib/dashboard/backtests";
import { getEvaluations } from "@/lib/dashboard/evaluations";
import { exportEvaluations } from "@/lib/dashboard/export";
import { getOverview } from "@/lib/dashboard/overview";
import { creditRecordOf } from "@/lib/restrictions/free-credit";
import { suspicionOf } from "@/lib/risk/suspicion";
import { CARDS } from "@/lib/testing/billing";
import { draftOf, withCredit } from "@/lib/testing/credit";
import { ELEVATED, HIGHEST, visitor } from "@/lib/testing/harness";
import { startBacktest } from "./backtests";
import { setCreditByHand } from "./credit";
import { undoVerdicts } from "./undo";

const open = ({ services }, { accountId }, kind = "multi_accounting") =>
  services.db.write((tx) =>
    openCase(services, tx, accountId, suspicionOf({ kind, summary: "Odd." })),
  );

test("legitimate approves the credit and mails the customer, and an undo restores what was", async () => {
  const t = await withCredit();
  const member = await t.withheldMember();
  const before = creditRecordOf(await t.accountOf(member));
  const id = await t.judge(member, "legitimate");
  await t.work();
  expect([await t.creditOf(member), t.creditMails().length]).toEqual(["approved", 1]);
  expect(t.rows("audit").at(-1).after.actions).toBe("granted the free credit");
  await undoVerdicts(t.admin, [id]);
  expect(await t.accountOf(member)).toMatchObject(before);
});

test("after abuse no card grants it, until the verdict is undone", async () => {
  const t = await withCredit();
  const member = await t.withheldMember();
  const id = await t.judge(member, "abuse");
  await t.saveCardOf(member, CARDS.pays);
  expect(await t.creditOf(member)).toBe("withheld");
  await undoVerdicts(t.admin, [id]);
  expect(await t.creditOf(member)).toBe("earned");
});

test("verdicts that are undone out of order leave none of them standing", async () => {
  const t = await withCredit();
  const ids = [];
  for (const verdict of ["abuse", "legitimate"]) {
    await open(t, t.member);
    t.advance(1);
    ids.push(await t.judge(t.member, verdict));
  }
  const states = [];
  for (const id of ids) {
    await undoVerdicts(t.admin, [id]);
    states.push(await t.creditOf(t.member));
  }
  expect(states).toEqual(["approved", "granted"]);
});

test("a case of another kind decides the credit only if a withheld sign-up opened it", async () => {
  const t = await withCredit();
  await open(t, t.member, "account_sharing");
  await t.judge(t.member, "abuse", { ban: true });
  expect(await t.creditOf(t.member)).toBe("granted");

  await t.signUp("bo@example.com", { on: visitor("ada@example.com") });
  const member = await t.passCode(visitor("ada@example.com"));
  expect([t.openCases()[0].kind, await t.creditOf(member)]).toEqual([
    "non_payment_abuse",
    "withheld",
  ]);
  await t.judge(member, "legitimate");
  expect(await t.creditOf(member)).toBe("approved");
});

test("a reviewer withholds and grants by hand, with a reason, and the audit log has both", async () => {
  const t = await withCredit();
  const reviewer = await t.asOperator("reviewer");
  const set = async (wanted, reason, id = t.member.accountId) =>
    (await setCreditByHand(reviewer, id, wanted, reason)).code ?? t.creditOf(t.member);
  expect([
    await set("withheld", " "),
    await set("withheld", "Why", "acc_none"),
    await set("granted", "Why"),
    await set("withheld", "Resells it"),
  ]).toEqual(["reason_needed", "not_found", "credit_unchanged", "withheld"]);
  await t.saveCard(CARDS.pays);
  expect([await t.use(1), await set("granted", "Spoke to her"), await t.use(1)]).toEqual([
    "plan_needed",
    "approved",
    "ok",
  ]);
  expect(t.rows("audit").filter(({ action }) => action.startsWith("credit"))).toMatchObject([
    { action: "credit_withheld", actor: "reviewer@example.com", after: { reason: "Resells it" } },
    { action: "credit_granted", before: { free_credit: "withheld" } },
  ]);
});

test.each([
  [
    "a reviewer's withholding",
    { credit: "withheld", creditSetBy: "Test", creditChangedAt: 1 },
    "a@example.com",
    "withheld",
  ],
  ["an earlier release's credit", { credit: null }, ELEVATED, "granted"],
  ["nothing", {}, ELEVATED, "withheld"],
])("a scan's account brings %s into a merge", async (_what, record, email, credit) => {
  const t = await withCredit();
  const { customer } = t.company.subscribe({ email, card: null });
  await t.catchUp();
  const { id } = t.rows("accounts").find(({ kind }) => kind === "scan");
  await t.services.db.write((tx) => updateAccount(tx, id, { ...record, customer }));
  expect((await t.api.attempt("registration", email, { customer })).free_credit).toBe(credit);
  expect((await t.api.access(customer)).free_credit).toBe(credit);
});

/** Ada, one sign-up that is withheld in time, one by a late score, and a login of the first. */
async function withAttempts() {
  const t = await withCredit();
  await t.api.attempt("registration", HIGHEST);
  await t.api.attempt("login", HIGHEST);
  t.simulator.setFaults([{ match: "customer_evaluations", fail: "unavailable", times: 1 }]);
  await t.api.attempt("registration", ELEVATED);
  await t.retry(2);
  return t;
}

test("the overview's figure is the number of rows that it leads to, in the list and its export", async () => {
  const { admin } = await withAttempts();
  const filter = { days: "7", type: "registration", credit: "withheld" };
  expect((await getOverview(admin, 7)).friction.withheld).toBe(2);
  expect((await getEvaluations(admin, filter)).rows.map(({ email }) => email)).toEqual([
    ELEVATED,
    HIGHEST,
  ]);
  const csv = await (await exportEvaluations(admin, filter)).text();
  expect(csv.match(/,"?(free_credit|withheld|granted)"?,/g)).toHaveLength(3);
});

test("a backtest says which sign-ups would gain or lose the credit", async () => {
  const t = await withAttempts();
  async function moves(radarLevel, filter = {}) {
    const { value: id } = await startBacktest(
      t.admin,
      draftOf({ "freeCredit.radarLevel": radarLevel }),
    );
    await t.work();
    const { backtest, changes } = await getBacktest(t.admin, id, filter);
    const counted = backtest.tally.reduce((sum, { credit, n }) => sum + (credit ? n : 0), 0);
    return [counted, ...changes.rows.map(({ email, credit }) => `${email} ${credit}`)];
  }
  expect(await moves("elevated")).toEqual([0]);
  expect(await moves("highest")).toEqual([1, `${ELEVATED} gains`]);
  expect(await moves("never", { credit: "loses" })).toEqual([2]);

  await t.setPolicy({ "freeCredit.radarLevel": "never" });
  await t.signUp(ELEVATED, { on: visitor("other") });
  expect(await moves("elevated")).toEqual([1, `${ELEVATED} loses`]);
});
