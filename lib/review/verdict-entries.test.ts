import { expect, test } from "vitest";
import { updateRing } from "@/db/queries/cases/rings";
import { apiOf } from "@/lib/testing/api";
import { ELEVATED, install } from "@/lib/testing/harness";
import { verdictOf, withRing } from "@/lib/testing/rings";
import { addTypedEntry, removeEntry } from "./lists";
import { resolveRing } from "./rings/resolve";
import { undoRingVerdict } from "./rings/undo";
import { undoVerdicts } from "./undo";
import { resolveCase } from "./verdicts";

const ORDERS = ["012", "021", "102", "120", "201", "210"];
const notes = (t) => t.rows("listEntries").map(({ note }) => note);
const type = (t, fields) => addTypedEntry(t.operator, (name) => fields[name] ?? "");

/** Two cases of one account, and one of another account with the same email. */
async function withThreeCases() {
  const t = await install();
  const api = await apiOf(t);
  await api.attempt("registration", ELEVATED, { external_id: "one" });
  await api.attempt("login", ELEVATED, { external_id: "one" });
  await api.attempt("registration", ELEVATED, { external_id: "two" });
  const ids = t.rows("cases").map(({ id }) => id);
  expect([ids.length, t.rows("accounts").length]).toEqual([3, 2]);
  const operator = await t.asOperator();
  return {
    ...t,
    ids,
    operator,
    judge: (n) => resolveCase(t.services, ids[n], verdictOf("legitimate", { allowList: true })),
    undo: (n) => undoVerdicts(operator, [ids[n]]),
  };
}

async function withThreeRings() {
  const t = await withRing(4);
  await t.join(4, "second");
  await t.join(4, "third");
  const ids = t.rows("rings").map(({ id }) => id);
  expect(ids).toHaveLength(3);
  const ties = ["a.example", "b.example"].map((label) => ({ kind: "domain", label, key: label }));
  for (const id of ids) await t.services.db.write((tx) => updateRing(tx, id, { ties }));
  const verdicts = [];
  const order = verdictOf("abuse", { blockDomains: true });
  return {
    ...t,
    ids,
    judge: async (n) => (verdicts[n] = (await resolveRing(t.services, ids[n], order)).value),
    undo: (n) => undoRingVerdict(t.operator, verdicts[n]),
  };
}

test.each([
  ["an allowed email", withThreeCases, 1],
  ["a blocked domain", withThreeRings, 2],
])("%s stays until the last verdict that needs it is undone", async (_what, set, count) => {
  const t = await set();
  for (const order of ORDERS) {
    for (const n of [0, 1, 2]) await t.judge(n);
    const standing = new Set(t.ids);
    for (const n of order) {
      expect((await t.undo(n)).ok).toBe(true);
      standing.delete(t.ids[n]);
      const namesOneThatStands = notes(t).map((note) => standing.has(/(\w+)\.$/.exec(note)[1]));
      expect(namesOneThatStands, order).toEqual(Array(standing.size && count).fill(true));
    }
  }
});

test("an entry that an operator has saved anew outlasts the verdict that made it", async () => {
  const [cases, rings] = [await withThreeCases(), await withThreeRings()];
  for (const [t, list, value] of [
    [cases, "allow", ELEVATED],
    [rings, "block", "a.example"],
  ]) {
    await t.judge(0);
    await type(t, { list, value, note: "Ours" });
    await t.undo(0);
    expect(notes(t)).toEqual(["Ours"]);
  }
});

test("a verdict whose entry an operator removed doesn't keep a later verdict's", async () => {
  const t = await withThreeCases();
  await t.judge(0);
  await t.judge(1);
  await removeEntry(t.operator, t.rows("listEntries")[0].id);
  await t.judge(2);
  await t.undo(2);
  expect(notes(t)).toEqual([]);
});
