import { expect, test } from "vitest";
import { findMember } from "@/lib/auth/sessions";
import { openCase } from "@/lib/cases/open-case";
import { getCases } from "@/lib/dashboard/cases";
import { getRuleReport } from "@/lib/dashboard/rules";
import { enterCode } from "@/lib/gate/challenge";
import { suspicionOf } from "@/lib/risk/suspicion";
import { apiOf } from "@/lib/testing/api";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { ELEVATED, HIGHEST, install, visitor } from "@/lib/testing/harness";
import { assignCases, writeNote } from "./cases";
import { quoteEarlyInvoice } from "./early-invoices";
import { addTypedEntry } from "./lists";
import { undoVerdicts } from "./undo";
import { banCluster, resolveCase, resolveCases } from "./verdicts";

const order = (verdict, more) => ({ verdict, note: null, by: "admin@example.com", ...more });
const actions = (t) =>
  t.rows("audit").flatMap(({ action }) => (action === "operator_saved" ? [] : action));

async function withRestrictedCustomer(card = CARDS.elevated) {
  const t = await withCustomer(card);
  await t.use(1000);
  await t.catchUp();
  return { ...t, operator: await t.asOperator(), caseId: t.rows("cases")[0].id };
}

test("of two reviewers at once one wins, the other is told who, and nothing happens twice", async () => {
  const t = await withRestrictedCustomer();
  const restrict = { kind: "paused", amount: "", currency: "" };
  const results = await Promise.all(
    ["a", "b"].map((by) => resolveCase(t.services, t.caseId, order("abuse", { by, restrict }))),
  );
  // On PostgreSQL either may be first.
  const [winner, inOrder] = results[0].ok ? ["a", results] : ["b", results.toReversed()];
  expect(inOrder).toEqual([
    { ok: true, value: null },
    { ok: false, code: "case_already_resolved", detail: `${winner} found it abuse.` },
  ]);
  expect([t.restrictions(), actions(t)]).toEqual([
    ["scan limited 1500", "operator paused"],
    ["case_resolved"],
  ]);
});

test("a verdict whose action is refused leaves nothing behind", async () => {
  const t = await withRestrictedCustomer();
  const before = ["cases", "accounts", "sessions", "audit", "tallies"].map(t.rows);
  const restrict = { kind: "limited", amount: "lots", currency: "usd" };
  expect(
    (await resolveCase(t.services, t.caseId, order("abuse", { ban: true, restrict }))).code,
  ).toBe("amount_invalid");
  expect(["cases", "accounts", "sessions", "audit", "tallies"].map(t.rows)).toEqual(before);
});

test("undoing abuse takes back the ban, the restriction and the ended sessions, but not the early invoice", async () => {
  const t = await withRestrictedCustomer();
  const { token } = (await t.logIn("ada@example.com", { on: visitor("phone") })).value;
  const earlyInvoice = (await quoteEarlyInvoice(t.operator, t.subscription().id)).value;
  const restrict = { kind: "prepayment_required", amount: "50", currency: "usd" };
  const judged = async () =>
    (await getRuleReport(t.operator, 7)).levels.filter(({ abuse }) => abuse !== 0);
  await resolveCase(t.services, t.caseId, order("abuse", { ban: true, restrict, earlyInvoice }));
  expect(await findMember(t.services, token)).toBeNull();
  expect(await judged()).toMatchObject([
    { id: "non_payment_abuse:elevated", abuse: 1, legitimate: 0 },
  ]);

  await undoVerdicts(t.operator, [t.caseId]);
  expect(await findMember(t.services, token)).not.toBeNull();
  expect([t.restrictions(), t.rows("cases")[0].status, t.rows("earlyInvoices").length]).toEqual([
    ["scan limited 1500"],
    "open",
    1,
  ]);
  expect(await judged()).toEqual([]);
  expect((await undoVerdicts(t.operator, [t.caseId])).code).toBe("no_verdict");
});

test("legitimate holds as usage grows, until the evidence is new; undone, its restriction and entry go back", async () => {
  const t = await withRestrictedCustomer();
  const scanAfter = async (units) => {
    t.company.use(t.customer, units);
    await t.run();
    return [t.rows("cases").length, ...t.restrictions()];
  };
  await resolveCase(t.services, t.caseId, order("legitimate", { allowList: true }));
  expect([await scanAfter(900), t.rows("listEntries").length]).toEqual([[1], 1]);
  await undoVerdicts(t.operator, [t.caseId]);
  expect([t.restrictions(), t.rows("listEntries")]).toEqual([["scan limited 1500"], []]);

  await resolveCase(t.services, t.caseId, order("legitimate"));
  t.setLevel("highest");
  expect(await scanAfter(1)).toEqual([2, "scan prepayment_required 3802"]);
  t.setLevel("elevated");
  expect(await scanAfter(1)).toEqual([2]);
  expect(await scanAfter(3000)).toEqual([2, "scan limited 7353"]);
});

test("an invoice that was found legitimate follows nobody, until that is undone", async () => {
  const t = await withCustomer(CARDS.fails);
  await t.use(300);
  await t.catchUp();
  t.endPeriod();
  await t.catchUp();
  const [{ id, amount }] = t.rows("cases");
  const marked = () => t.rows("marks").filter(({ endedAt }) => endedAt === null).length;
  await resolveCase(t.services, id, order("legitimate"));
  expect([amount, marked(), t.restrictions()]).toEqual([300, 0, []]);
  await undoVerdicts(await t.asOperator(), [id]);
  expect([marked(), t.restrictions()]).toEqual([1, ["invoice limited 450"]]);
});

test("Radar's word on a device opens no second case after legitimate, and a new device does", async () => {
  const t = await install();
  const api = await apiOf(t);
  const logIn = async (device_id) => [
    (await api.attempt("login", ELEVATED, { device_id })).decision,
    t.rows("cases").length,
  ];
  await logIn("a");
  const [{ id }] = t.rows("cases");
  await resolveCase(t.services, id, order("legitimate"));
  expect([await logIn("a"), await logIn("b")]).toEqual([
    ["challenge", 1],
    ["challenge", 2],
  ]);
  await undoVerdicts(await t.asOperator(), [id]);
  expect(t.rows("cases").map(({ status, verdict }) => [status, verdict])).toEqual([
    ["resolved", null],
    ["open", null],
  ]);
  expect(t.rows("attempts")[0].caseId).toBe(t.rows("cases")[1].id);
});

test("a blocked sign-up is let through next time, with a code, and only that once", async () => {
  const t = await install();
  const api = await apiOf(t);
  const { id } = await api.attempt("registration", HIGHEST);
  await t.signUp(HIGHEST);
  await resolveCases(
    t.services,
    t.rows("cases").map((row) => row.id),
    order("legitimate", { pardon: true }),
  );
  expect((await t.signUp(HIGHEST)).value.next).toBe("verify");
  const again = await api.attempt("registration", HIGHEST);
  await api.finish(again.id);
  expect([
    id !== again.id,
    again.decision,
    (await api.attempt("registration", HIGHEST)).decision,
  ]).toEqual([true, "allow", "block"]);
});

test.each([
  ["ban", "abuse", "bannedAt"],
  ["pardon", "legitimate", "pardonedAt"],
])("a %s that three verdicts asked for ends with the last undoing", async (action, verdict, at) => {
  const t = await install();
  const [api, context] = [await apiOf(t), await t.asOperator()];
  for (const type of ["registration", "login"]) await api.attempt(type, ELEVATED);
  const third = suspicionOf({ kind: "non_payment_abuse", summary: "It owes." });
  await t.services.db.write((tx) => openCase(t.services, tx, t.rows("accounts")[0].id, third));
  const ids = t.rows("cases").map(({ id }) => id);
  for (const undoings of ["012", "021", "102", "120", "201", "210"]) {
    for (const id of ids) {
      t.advance(1000);
      await resolveCase(t.services, id, order(verdict, { [action]: true }));
    }
    const stands = [];
    for (const n of undoings) {
      await undoVerdicts(context, [ids[n]]);
      stands.push(t.rows("accounts")[0][at] !== null);
    }
    expect(stands, undoings).toEqual([true, true, false]);
  }
});

test("undoing a pardon doesn't bring back an earlier one that has been used", async () => {
  const t = await install();
  const api = await apiOf(t);
  for (const type of ["registration", "login"]) await api.attempt(type, HIGHEST);
  const [first, second] = t.rows("cases").map(({ id }) => id);
  await resolveCase(t.services, first, order("legitimate", { pardon: true }));
  await api.finish((await api.attempt("registration", HIGHEST)).id);
  t.advance(1000);
  await resolveCase(t.services, second, order("legitimate", { pardon: true }));
  await undoVerdicts(await t.asOperator(), [second]);
  expect((await api.attempt("registration", HIGHEST)).decision).toBe("block");
});

test("an undoing leaves alone what a later verdict, or an earlier entry, also asks for", async () => {
  const t = await install();
  const context = await t.asOperator();
  await t.signUp(ELEVATED);
  const { token } = (await enterCode(t.services, await t.code(), visitor())).value;
  await t.logIn(ELEVATED, { on: visitor("phone") });
  const ids = t.rows("cases").map(({ id }) => id);
  await resolveCases(t.services, ids, order("abuse", { endSessions: true }));
  await undoVerdicts(context, [ids[0]]);
  expect(await findMember(t.services, token)).toBeNull();
  await undoVerdicts(context, [ids[1]]);
  expect(await findMember(t.services, token)).not.toBeNull();

  await addTypedEntry(
    context,
    (name) => ({ list: "allow", value: ELEVATED, expires: "2099-01-01" })[name] ?? "",
  );
  const entries = t.rows("listEntries");
  await resolveCase(t.services, ids[0], order("legitimate", { allowList: true }));
  await undoVerdicts(context, [ids[0]]);
  expect([entries.length, t.rows("listEntries")]).toEqual([1, entries]);
});

test("a cluster is banned at once, each account with a case, and freed at once", async () => {
  const t = await install();
  const [api, context] = [await apiOf(t), await t.asOperator()];
  for (const n of [1, 2, 3])
    await api.attempt("registration", `${n}@example.com`, { device_id: "farm" });
  const banned = () => t.rows("accounts").filter(({ bannedAt }) => bannedAt).length;
  const ids = t.rows("accounts").map(({ id }) => id);
  expect(
    (await banCluster(context, [...ids, "acc_gone"], order("abuse", { ban: true }))).code,
  ).toBe("not_found");
  expect(banned()).toBe(0);
  const { value: cases } = await banCluster(context, ids, order("abuse", { ban: true }));
  expect([cases.length, banned()]).toEqual([3, 3]);
  await undoVerdicts(context, cases);
  expect(banned()).toBe(0);
});

test("the queue goes by money and then severity, across pages, and can be shared out", async () => {
  const t = await install();
  const [api, context] = [await apiOf(t), await t.asOperator()];
  await api.attempt("registration", HIGHEST);
  for (const email of ["x@gmail.com", "x+2@gmail.com"]) await api.attempt("registration", email);
  t.company.subscribe({ email: "small@example.com", card: CARDS.highest, usage: 900 });
  t.company.subscribe({ email: "large@example.com", card: CARDS.elevated, usage: 9000 });
  await t.run();
  const first = await getCases(context, { size: 3 });
  const rows = [...first.rows, ...(await getCases(context, { after: first.older })).rows];
  expect(rows.map(({ accountEmail }) => accountEmail)).toEqual([
    "large@example.com",
    "small@example.com",
    HIGHEST,
    "x+2@gmail.com",
  ]);

  expect((await assignCases(context, [rows[0].id], "nobody@example.com")).code).toBe("not_found");
  await assignCases(context, [rows[0].id], "ADMIN@example.com");
  const count = async (filter) => (await getCases(context, filter)).rows.length;
  expect([
    await count({ assignee: "me" }),
    await count({ assignee: "nobody" }),
    await count({ rule: "email_alias" }),
  ]).toEqual([1, 3, 1]);
  expect((await writeNote(context, rows[0].id, " ")).code).toBe("note_invalid");
});
