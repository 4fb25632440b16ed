import { expect, test } from "vitest";
import { addUsage } from "@/db/queries/billing/usage";
import { HOUR } from "@/lib/platform/time";
import { assignRing } from "@/lib/review/rings/assign";
import { resolveRing } from "@/lib/review/rings/resolve";
import { ELEVATED, HIGHEST } from "@/lib/testing/harness";
import { verdictOf, withRing } from "@/lib/testing/rings";
import { getQueue } from "./cases";
import { exportCases } from "./export";
import { getOverview } from "./overview";
import { getRing } from "./rings";
import { search } from "./search";

const nameOf = ({ ring, accountEmail }) => (ring ? `ring of ${ring.size}` : accountEmail);
const queue = async (t, filter = {}) => (await getQueue(t.operator, filter)).rows.map(nameOf);

test("a ring is one row among the others, on exactly one page in either direction", async () => {
  const t = await withRing(6);
  await t.api.attempt("registration", HIGHEST);
  await t.join(4, "other");
  await t.api.attempt("registration", ELEVATED);
  const all = await queue(t);
  expect(all.toSorted()).toEqual([ELEVATED, HIGHEST, "ring of 4", "ring of 6"]);

  const pages = [await getQueue(t.operator, { size: 1 })];
  while (pages.at(-1).older)
    pages.push(await getQueue(t.operator, { size: 1, after: pages.at(-1).older }));
  expect(pages.flatMap(({ rows }) => rows.map(nameOf))).toEqual(all);
  expect(await queue(t, { size: 2, before: pages.at(-1).newer })).toEqual(all.slice(1, 3));
  expect((await getOverview(t.operator, 7)).waiting.nextCases.map(nameOf)).toEqual(all);
});

test("a search or a filter finds a ring by any member, and the CSV keeps a line for each", async () => {
  const t = await withRing(5);
  for (const filter of [
    { q: "farmer-2@example.com" },
    { q: "farmer" },
    { q: t.id },
    { rule: "same_device" },
  ])
    expect(await queue(t, filter)).toEqual(["ring of 5"]);
  for (const filter of [{ q: "nobody" }, { kind: "account_sharing" }, { status: "resolved" }])
    expect(await queue(t, filter)).toEqual([]);
  expect(await queue(t, { ring: t.id })).toHaveLength(5);
  expect(await search(t.operator, t.id)).toEqual({ is: "case", id: t.id });
  const [head, ...lines] = (await (await exportCases(t.operator, {})).text()).trim().split("\r\n");
  expect(head).toMatch(/,ring$/);
  expect(lines.filter((line) => line.endsWith(t.id))).toHaveLength(5);
});

test("a growing ring keeps its age and its assignee, and counts once", async () => {
  const t = await withRing(4);
  await assignRing(t.operator, t.id, t.operator.operator.email);
  t.advance(20 * HOUR);
  await t.join(4);
  t.advance(10 * HOUR);
  expect((await getOverview(t.operator, 7)).waiting.openCases.map(({ n }) => n)).toEqual([0, 1, 0]);
  for (const filter of [{ age: "one_to_seven_days" }, { assignee: "me" }])
    expect(await queue(t, filter)).toEqual(["ring of 8"]);
  for (const filter of [{ age: "under_a_day" }, { assignee: "nobody" }])
    expect(await queue(t, filter)).toEqual([]);
});

test("a resolved ring is one row, an unticked member another, and a new member opens it again", async () => {
  const t = await withRing(5);
  const [left] = (await getRing(t.operator, t.id, {})).members.rows;
  await resolveRing(t.services, t.id, verdictOf("abuse", { except: [left.id] }));
  expect([await queue(t), await queue(t, { verdict: "abuse" })]).toEqual([
    [left.accountEmail],
    ["ring of 4"],
  ]);
  await t.join(1);
  expect((await queue(t)).sort()).toEqual([left.accountEmail, "ring of 5"]);
  expect((await getRing(t.operator, t.id, {})).members.rows.map(nameOf)).toEqual([
    "farmer-5@example.com",
  ]);
});

test("a ring tells what credit it took, and how it grew", async () => {
  const t = await withRing(4);
  t.advance(12 * HOUR);
  await t.join(2);
  const granted = t.rows("attempts").filter(({ freeCredit }) => freeCredit === "granted");
  expect(granted.length).toBeGreaterThan(0);
  const use = {
    freeUnits: 70,
    paidUnits: 5,
    jump: false,
    createdAt: 1,
    accountId: granted[0].accountId,
  };
  for (const id of ["use_1", "use_2"])
    await t.services.db.write((tx) => addUsage(tx, { id, ...use }));
  const { ring } = await getRing(t.operator, t.id, {});
  expect(ring).toMatchObject({ granted: granted.length, freeUnits: 140 });
  expect(ring.granted).toBeLessThan(6);
  expect([0, 12, 24].map((step) => ring.growth[step].size)).toEqual([1, 4, 6]);
});
