import { expect, test } from "vitest";
import { openDispute } from "@/lib/demo/simulator/resources/charges";
import { apiOf } from "@/lib/testing/api";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { ELEVATED, HIGHEST } from "@/lib/testing/harness";
import { withRing } from "@/lib/testing/rings";
import { getAccountBilling } from "./accounts";
import { getCase } from "./cases";
import { search } from "./search";
import { afterStory, cutAround, tellStory } from "./story";
import { describeResult, sortEvidence } from "./story-evidence";

/** All the words of a case's panel that come from stored text. */
async function read(t, { id, accountId }) {
  const operator = t.operator ?? (await t.asOperator());
  const detail = await getCase(operator, id);
  const { beforeFindings, afterFindings, money } = tellStory(detail);
  const { freeCredit, restrictions } = afterStory(
    await getAccountBilling(operator, accountId),
    detail,
  );
  const text = [
    beforeFindings,
    ...detail.case.findings.map(({ summary }) => `${summary}.`),
    afterFindings,
    money,
    freeCredit.creditReason,
    ...restrictions.map(({ reason }) => reason),
  ].join(" ");
  return { detail, text, times: (words) => text.split(words).length - 1 };
}

test("a farmer's case loses no sentence, repeats none, and knows the others by their address", async () => {
  const t = await withRing(5);
  for (const found of t.cases()) {
    const { times } = await read(t, found);
    const stored = [found.summary, ...found.findings.map(({ summary }) => `${summary}.`)];
    for (const sentence of stored.flatMap((text) => text.split(/(?<=\.) /)))
      expect(times(sentence), sentence).toBe(sentence === "In a ring." ? 0 : 1);
  }
  const { detail } = await read(t, t.cases().at(-1));
  expect(detail.cited.accounts.map(({ accountEmail }) => accountEmail).sort()).toEqual(
    [0, 1, 2, 3].map((n) => `farmer-${n}@example.com`),
  );
});

test("an attempt's explanation leaves its findings to their list, and loses nothing else", async () => {
  const { explanation, evidence } = (await withRing(5)).rows("attempts").at(-1);
  const { beforeFindings, afterFindings } = cutAround(explanation, evidence.findings);
  const listed = evidence.findings.map(({ summary }) => `${summary}.`);
  const told = [beforeFindings, ...listed, afterFindings].join(" ");
  expect(explanation).toContain(listed[0]);
  for (const sentence of explanation.split(/(?<=\.) /))
    expect(told.split(sentence), sentence).toHaveLength(2);
});

const idsOf = (rows) => rows.map(({ id }) => id);

test.each([
  ["registration", HIGHEST, "kept out"],
  ["login", ELEVATED, "has not passed the challenge yet"],
])("a case of one %s tells of it, and leaves nothing for a table", async (type, email, result) => {
  const t = await withCustomer();
  await (await apiOf(t)).attempt(type, email, { external_id: "one" });
  const { detail } = await read(t, t.rows("cases")[0]);
  const { attempt, otherAttempts } = sortEvidence(detail);
  expect([attempt.email, describeResult(attempt), otherAttempts]).toEqual([email, result, []]);
});

test("a case doesn't name itself by its id", async () => {
  const t = await withCustomer();
  const api = await apiOf(t);
  await api.attempt("registration", ELEVATED, { external_id: "one" });
  const [found] = t.rows("cases");
  await api.call(`POST /cases/${found.id}/resolution`, { verdict: "abuse" });
  expect((await read(t, found)).text).toContain("The verdict on this case was abuse.");
});

test("a sharer's other logins give their ratings only once one differs from the story's", async () => {
  const t = await withCustomer();
  const [api, operator] = [await apiOf(t), await t.asOperator()];
  async function logIn(email) {
    t.advance(1000);
    await api.attempt("login", email, { external_id: "one" });
    return sortEvidence(await getCase(operator, t.rows("cases")[0].id));
  }
  const first = (await logIn(ELEVATED)).attempt;
  const second = await logIn(ELEVATED);
  expect([idsOf(second.otherAttempts), second.ratedAlike]).toEqual([[first.id], true]);
  const { attempt: worst } = await logIn(HIGHEST);
  const last = await logIn(ELEVATED);
  expect([last.attempt.id, last.ratedAlike]).toEqual([worst.id, false]);
  expect(last.otherAttempts.map(({ riskLevel }) => riskLevel)).toEqual(Array(3).fill("elevated"));
});

test("a growing bill's newest scan is in the story, and each earlier sum is only in the table", async () => {
  const t = await withCustomer(CARDS.elevated);
  const operator = await t.asOperator();
  async function use(units) {
    await t.use(units);
    await t.catchUp();
    await t.run();
    const told = await read({ operator }, t.rows("cases")[0]);
    return { ...told, ...sortEvidence(told.detail) };
  }
  expect(await use(1000)).toMatchObject({ scan: { amount: 1000 }, otherScans: [] });
  const { scan, current, otherScans, times, text } = await use(100);
  expect([scan.amount, current]).toEqual([1100, undefined]);
  expect(otherScans.map(({ amount }) => amount)).toEqual([1000]);
  expect([times("$11.00"), times("$10.00")], text).toEqual([1, 0]);
  expect(text).toContain("The reason is its scan, in the table above.");
});

test("where the summary is about something else, the next invoice and its level are said once", async () => {
  const t = await withCustomer(CARDS.elevated);
  await t.use(1000);
  await t.catchUp();
  const { detail } = await read(t, t.rows("cases")[0]);
  const summary = "An invoice for $3.00 was not paid.";
  const owing = { ...detail, case: { ...detail.case, summary } };
  expect(tellStory(owing).money).toBe(
    "Its next invoice stands at $10.00. Radar’s level for that invoice is elevated.",
  );
  expect(sortEvidence(owing)).toMatchObject({ current: { amount: 1000 }, otherScans: [] });
});

test.each([
  ["a risky bill", CARDS.elevated, () => {}],
  ["an unpaid invoice", CARDS.fails, (t) => t.endPeriod()],
])("%s is named once", async (_what, card, then) => {
  const t = await withCustomer(card);
  await t.use(1000);
  await t.catchUp();
  then(t);
  await t.catchUp();
  const { text, times } = await read(t, t.rows("cases")[0]);
  expect(times(/(?:next invoice,|invoice for|left) \$10\.00/), text).toBe(1);
  expect(text).toContain("The reason is above.");
});

test("a disputed sum is named once, and its charge and dispute find the account", async () => {
  const t = await withCustomer();
  t.company.subscribe({ email: "grace@gmail.com", usage: 4000 });
  t.endPeriod();
  await t.catchUp();
  openDispute(t.simulator.store, t.all("charge")[0].id);
  await t.catchUp();
  const operator = await t.asOperator();
  const { text } = await read({ operator }, t.rows("cases")[0]);
  expect(text.match(/dispute/g), text).toHaveLength(1);
  expect(text).toContain("This case does not come from Radar.");
  const [{ id, charge }] = t.rows("disputes");
  for (const q of [id, charge])
    expect((await search(operator, q)).accounts).toMatchObject([
      { accountEmail: "grace@gmail.com" },
    ]);
});
