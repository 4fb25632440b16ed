import { expect, test } from "vitest";
import { addEvidence } from "@/db/queries/cases/cases";
import { findMember } from "@/lib/auth/sessions";
import { getRing } from "@/lib/dashboard/rings";
import { joinRings } from "@/lib/evidence/rings";
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { visitor } from "@/lib/testing/harness";
import { verdictOf, withRing } from "@/lib/testing/rings";
import { addTypedEntry } from "../lists";
import { undoVerdicts } from "../undo";
import { resolveCase } from "../verdicts";
import { resolveRing } from "./resolve";
import { undoRingVerdict } from "./undo";

const verdicts = (t) => t.cases().map(({ status, verdict }) => verdict ?? status);
const banned = (t) => t.rows("accounts").filter(({ bannedAt }) => bannedAt !== null).length;
const blocked = (t) =>
  t
    .rows("listEntries")
    .map(({ value }) => value)
    .sort();
const shownOf = async (t, id = t.id) => (await getRing(t.operator, id, {})).shown.key;
const byId = (rows) => rows.toSorted((a, b) => (a.id < b.id ? -1 : 1));
const standing = (t) => ({
  rings: t.rows("rings"),
  cases: t.cases().map(({ id, status, verdict, ringId }) => ({ id, status, verdict, ringId })),
  accounts: byId(t.rows("accounts")).map(({ bannedAt, ringId, credit }) => ({
    bannedAt,
    ringId,
    credit,
  })),
  entries: t.rows("listEntries"),
});

test("abuse bans the ticked members, an unticked one leaves for good, and undo restores it all", async () => {
  const t = await withRing(5, (n) => `user-${n}@mail.${n === 0 ? "school" : "farm"}.example`);
  await t.tieByDomains("farm.example", "school.example", "gmail.com", "known.example", "co.uk");
  const typed = { list: "block", kind: "", value: "known.example", note: "Ours", expires: "" };
  await addTypedEntry(t.operator, (name) => typed[name]);
  const before = standing(t);
  const pupil = t.rows("accounts").find(({ email }) => email.includes("school"));
  const except = [t.cases().find(({ accountId }) => accountId === pupil.id).id];

  const order = verdictOf("abuse", { ban: true, blockDomains: true, except });
  const { value: id } = await resolveRing(t.services, t.id, order);
  expect(verdicts(t).sort()).toEqual(["abuse", "abuse", "abuse", "abuse", "open"]);
  expect([t.ring().size, banned(t), blocked(t)]).toEqual([4, 4, ["farm.example", "known.example"]]);
  expect(t.cases().find(({ id }) => id === except[0])).toMatchObject({
    status: "open",
    ringId: null,
  });
  expect([t.audited("ring_resolved").length, t.audited("case_resolved").length]).toEqual([1, 4]);

  expect((await undoRingVerdict(t.operator, id)).ok).toBe(true);
  expect(standing(t)).toEqual(before);
  expect((await undoRingVerdict(t.operator, id)).code).toBe("no_ring_verdict");

  await resolveRing(t.services, t.id, verdictOf("abuse", { except }));
  await t.join(1);
  expect(t.rows("accounts").find(({ id }) => id === pupil.id).ringId).toBeNull();
  expect(t.ring().size).toBe(5);
});

test("an account that has left is not taken off the ring's size again for an earlier case", async () => {
  const t = await withRing(5);
  const [earlier, other] = t.cases();
  await resolveCase(t.services, earlier.id, verdictOf("abuse"));
  const { id: later } = await t.services.db.write((tx) =>
    addEvidence(tx, earlier.accountId, earlier, t.services.now()),
  );
  await resolveRing(t.services, t.id, verdictOf("abuse", { except: [later] }));
  await resolveCase(t.services, later, verdictOf("abuse"));
  await undoVerdicts(t.operator, [earlier.id, other.id]);

  const again = await resolveRing(t.services, t.id, verdictOf("abuse", { except: [earlier.id] }));
  const members = t.rows("accounts").filter(({ ringId }) => ringId === t.id);
  expect([again.ok, t.ring().size, members.length]).toEqual([true, 4, 4]);
});

test("a ban ends the members' sessions, and undo brings them back", async () => {
  const t = await withRing(4);
  const { token } = (await t.signUp("early@example.com", { on: visitor("own") })).value;
  const early = t.rows("accounts").find(({ kind }) => kind === "form");
  await tie(t, early.id, t.cases()[0].accountId);
  const { value: id } = await resolveRing(t.services, t.id, verdictOf("abuse", { ban: true }));
  expect(await findMember(t.services, token)).toBeNull();
  await undoRingVerdict(t.operator, id);
  expect(await findMember(t.services, token)).not.toBeNull();
});

test("legitimate clears the ring and grants its credit until it is undone, and neither bans nor blocks", async () => {
  const t = await withRing(4);
  await t.tieByDomains("farm.example");
  const before = standing(t);
  const order = verdictOf("legitimate", { ban: true, blockDomains: true });
  const { value: id } = await resolveRing(t.services, t.id, order);
  expect([t.ring().clearedAt, banned(t), blocked(t)]).toEqual([expect.any(Number), 0, []]);
  expect(t.rows("accounts").map(({ credit }) => credit)).toEqual(Array(4).fill("approved"));
  await undoRingVerdict(t.operator, id);
  expect(standing(t)).toEqual(before);
});

test("a member who joins while the reviewer looks stays open, and gets a verdict of its own", async () => {
  const t = await withRing(4);
  const shown = await shownOf(t);
  await t.join(1);
  const first = await resolveRing(t.services, t.id, verdictOf("abuse", { shown }));
  expect(verdicts(t)).toEqual(["abuse", "abuse", "abuse", "abuse", "open"]);
  expect((await resolveRing(t.services, t.id, verdictOf("abuse", { shown }))).code).toBe(
    "ring_already_resolved",
  );

  const second = await resolveRing(t.services, t.id, verdictOf("abuse"));
  expect((await undoRingVerdict(t.operator, first.value)).code).toBe("later_ring_verdict");
  await undoRingVerdict(t.operator, second.value);
  expect(verdicts(t)).toEqual(["abuse", "abuse", "abuse", "abuse", "open"]);
});

/** As a rule would that found one card on these accounts. */
function tie(t, accountId, ...accounts) {
  const finding = {
    rule: "shared_card",
    strength: "strong",
    summary: "One card",
    basis: [],
    accounts,
    attempts: [],
  };
  const join = { tie: { kind: "card", label: "4242", key: "card:4242" }, accounts, finding };
  return t.services.db.write((tx) => joinRings(t.services, tx, accountId, [join], DEFAULT_POLICY));
}

test("older members that a merge brings in are not judged unseen, and the old id leads on", async () => {
  const t = await withRing(4);
  await t.join(5, "other");
  const large = t.rows("rings").find(({ size }) => size === 5).id;
  const shown = await shownOf(t, large);
  await tie(t, t.cases()[0].accountId, t.cases().at(-1).accountId);
  expect((await resolveRing(t.services, large, verdictOf("abuse", { shown }))).code).toBe(
    "ring_changed",
  );
  expect(verdicts(t)).toEqual(Array(9).fill("open"));

  await resolveRing(t.services, t.id, verdictOf("abuse", { shown: await shownOf(t) }));
  expect([t.ring().mergedInto, verdicts(t)]).toEqual([large, Array(9).fill("abuse")]);
});

test("a verdict can still be undone once its ring has been taken over", async () => {
  const t = await withRing(5);
  const { value: id } = await resolveRing(
    t.services,
    t.id,
    verdictOf("abuse", { except: [t.cases()[0].id] }),
  );
  await t.join(6, "other");
  await tie(t, t.cases()[1].accountId, t.cases().at(-1).accountId);
  expect((await getRing(t.operator, t.id, {})).ring.verdicts).toMatchObject([{ id }]);
  await undoRingVerdict(t.operator, id);
  expect((await getRing(t.operator, t.id, {})).ring).toMatchObject({ size: 11, openCases: 11 });
});

test("undo leaves alone a case that has had another verdict since", async () => {
  const t = await withRing(4);
  const { value: id } = await resolveRing(t.services, t.id, verdictOf("abuse"));
  await undoVerdicts(t.operator, [t.cases()[0].id]);
  await resolveCase(t.services, t.cases()[0].id, verdictOf("legitimate"));
  await undoRingVerdict(t.operator, id);
  expect(verdicts(t)).toEqual(["legitimate", "open", "open", "open"]);
});

test("of two reviewers at once one wins, and the other is told who", async () => {
  const t = await withRing(4);
  const shown = await shownOf(t);
  const orders = [
    verdictOf("abuse", { by: "a", shown }),
    verdictOf("legitimate", { by: "b", shown }),
  ];
  const results = await Promise.all(orders.map((order) => resolveRing(t.services, t.id, order)));
  const { by, verdict } = orders[results.findIndex(({ ok }) => ok)];
  expect(results.filter(({ ok }) => !ok)).toEqual([
    { ok: false, code: "ring_already_resolved", detail: `${by} found it ${verdict}.` },
  ]);
  expect([verdicts(t), t.audited("ring_resolved").length]).toEqual([Array(4).fill(verdict), 1]);
});
