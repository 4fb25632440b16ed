import { expect, test } from "vitest";
import { openDispute } from "@/lib/demo/simulator/resources/charges";
import { apiOf } from "@/lib/testing/api";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { ELEVATED, HIGHEST } from "@/lib/testing/harness";
import { withRing } from "@/lib/testing/rings";
import { getAccountBilling } from "./accounts";
import { getCase } from "./cases";
import { search } from "./search";
import { afterStory, cutAround, tellStory, untoldRatings } from "./story";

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

test("the evidence gives its ratings only once one differs from the story's", async () => {
  const t = await withCustomer(CARDS.elevated);
  const [api, operator] = [await apiOf(t), await t.asOperator()];
  const untold = async (kind) =>
    untoldRatings(await getCase(operator, t.rows("cases").find((row) => row.kind === kind).id));
  await api.attempt("login", ELEVATED, { external_id: "one" });
  expect((await untold("account_sharing")).ofAttempts).toBe(false);
  await api.attempt("login", HIGHEST, { external_id: "one" });
  expect((await untold("account_sharing")).ofAttempts).toBe(true);
  await t.use(1000);
  await t.catchUp();
  expect((await untold("non_payment_abuse")).ofScans).toBe(false);
  await t.use(100);
  await t.catchUp();
  await t.run();
  expect((await untold("non_payment_abuse")).ofScans).toBe(true);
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
  const [{ id, charge }] = t.rows("disputes");
  for (const q of [id, charge])
    expect((await search(operator, q)).accounts).toMatchObject([
      { accountEmail: "grace@gmail.com" },
    ]);
});
