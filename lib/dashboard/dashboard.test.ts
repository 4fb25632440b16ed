import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { draw } from "@/components/dashboard/accounts/layout";
import { addAccount } from "@/db/queries/accounts/accounts";
import { addLink } from "@/db/queries/accounts/links";
import { addAttempt } from "@/db/queries/attempts/attempts";
import { listAccounts } from "@/db/queries/dashboard/lists";
import { writeNote } from "@/lib/review/cases";
import { resolveCase } from "@/lib/review/verdicts";
import { apiOf } from "@/lib/testing/api";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { HIGHEST, install } from "@/lib/testing/harness";
import { exportCases, exportEvaluations, exportScans } from "./export";
import { getGraph } from "./graph";
import { search } from "./search";
import { getTimeline } from "./timeline";

const read = async (response) =>
  parse(Buffer.from(await (await response).arrayBuffer()), { bom: true, columns: true });

/** So many logins of one account in one millisecond. */
function addLogins({ services }, count) {
  return services.db.write(async (tx) => {
    const { id: accountId } = await addAccount(tx, "api", "ada@example.com", 1);
    const login = {
      accountId,
      type: "login",
      email: "ada@example.com",
      radarSessionState: "sent",
      riskLevel: "normal",
      decision: "allow",
      explanation: "",
    };
    for (let n = 0; n < count; n++)
      await addAttempt(tx, { ...login, id: `att_${n}`, createdAt: 1000 });
    return accountId;
  });
}

test("an export holds every row of its filter once, though all have one time", async () => {
  const t = await install();
  await addLogins(t, 600);
  await (await apiOf(t)).attempt("registration", HIGHEST);
  const context = await t.asOperator();
  const rows = await read(exportEvaluations(context, { type: "login", after: "1000.att_5" }));
  expect([rows.length, new Set(rows.map(({ id }) => id)).size]).toEqual([600, 600]);
  expect(await read(exportEvaluations(context, { q: "nobody" }))).toEqual([]);
});

test("no user's text is a formula in an export, and money is in the currency's own units", async () => {
  const t = await install();
  const context = await t.asOperator();
  await (
    await apiOf(t)
  ).attempt("registration", "=cmd@example.com", {
    user_agent: '+SUM(1,2)\r\n"x"',
    device_id: "@a",
  });
  t.company.subscribe({ card: CARDS.highest, usage: 1250 });
  t.company.subscribe({ price: t.company.price({ unit: 1250, currency: "jpy" }).id });
  await t.run();
  const [{ id }] = t.rows("cases");
  await writeNote(context, id, "=1+1");
  await resolveCase(t.services, id, { verdict: "abuse", note: "=1+1", by: "-x" });
  expect(await read(exportEvaluations(context, {}))).toMatchObject([
    { email: "'=cmd@example.com", user_agent: `'+SUM(1,2)\r\n"x"`, device_id: "'@a" },
  ]);
  expect(await read(exportCases(context, { status: "resolved" }))).toMatchObject([
    { note: "'=1+1", notes: "'=1+1", resolved_by: "'-x", amount: "12.5" },
  ]);
  expect(
    (await read(exportScans(context, {})))
      .map(({ amount, currency }) => `${amount} ${currency}`)
      .sort(),
  ).toEqual(["12.5 USD", "1250 JPY"]);
});

test("a timeline loses and repeats nothing across its pages", async () => {
  const t = await install();
  const [account, context] = [await addLogins(t, 70), await t.asOperator()];
  const ids = [];
  let after = null;
  do {
    const page = await getTimeline(context, account, after);
    ids.push(...page.rows.map(({ id }) => id));
    after = page.older;
  } while (after);
  expect([ids.length, new Set(ids).size]).toEqual([70, 70]);
});

test("one box finds an email, an address in any spelling, a device, and ids of ours and Stripe's", async () => {
  const t = await withCustomer(CARDS.elevated);
  await t.use(1000);
  await t.catchUp();
  t.endPeriod();
  await t.catchUp();
  const context = await t.asOperator();
  const [[attempt], [scan], [found], [call], [invoice]] = [
    "attempts",
    "scans",
    "cases",
    "stripeCalls",
    "invoices",
  ].map(t.rows);
  for (const [q, is, id] of [
    [t.customer, "account", attempt.accountId],
    [attempt.evaluation, "attempt", attempt.id],
    [call.requestId, "attempt", attempt.id],
    [` ${scan.id} `, "scan", scan.id],
    [found.id, "case", found.id],
  ])
    expect(await search(context, q)).toEqual({ is, id });
  for (const q of ["ADA@", attempt.deviceId, scan.subscription, scan.paymentMethod, invoice.id])
    expect((await search(context, q)).accounts, q).toMatchObject([{ id: attempt.accountId }]);
  for (const q of ["::ffff:203.0.113.7", attempt.radarSession])
    expect((await search(context, q)).attempts, q).toMatchObject([{ id: attempt.id }]);
  for (const q of ["%", "constructor_1", "'"])
    expect(Object.values(await search(context, q)).flat()).toEqual([]);
});

test("a whole email finds its own accounts, and a part finds all that hold it, however many", async () => {
  const t = await install();
  await t.services.db.write(async (tx) => {
    await addAccount(tx, "scan", "7@example.com", 0);
    for (let n = 0; n < 600; n++) await addAccount(tx, "api", `${n}@example.com`, n);
    await addAccount(tx, "api", "ada_lovelace@elsewhere.example", 0);
  });
  const count = async (q) =>
    (await listAccounts(t.services.db.longRead, { q, size: 999 })).rows.length;
  const texts = ["7@Example.com", "7@example", "@example.com", "ada_love", "nobody"];
  expect(await Promise.all(texts.map(count))).toEqual([2, 61, 601, 1, 0]);
});

test("a farm of 500 is a handful of boxes, and a shared network ties nobody", async () => {
  const t = await install();
  const ids = await t.services.db.write(async (tx) => {
    const made = [];
    for (let n = 0; n < 502; n++) {
      const { id: accountId } = await addAccount(tx, "api", `${n}@example.com`, n);
      const keys = [
        ["network", "office"],
        ...(n < 500
          ? [
              ["signup", "farm"],
              ["device", "farm"],
            ]
          : []),
        ...(n === 7 || n === 500 ? [["card", "visa"]] : []),
      ];
      for (const [kind, key] of keys)
        await addLink(tx, { kind, key, accountId, attemptId: null, createdAt: n });
      made.push(accountId);
    }
    return made;
  });
  const graph = await getGraph(await t.asOperator(), ids[0]);
  expect([graph.members.length, graph.cut]).toEqual([501, false]);
  expect(graph.members.at(-1)).toMatchObject({
    id: ids[500],
    depth: 2,
    ties: [{ hub: "card:visa", why: "saved" }],
  });
  const { boxes, edges, hidden } = draw(graph);
  expect([boxes.map((box) => box.hub?.kind ?? box.members.length), edges.length, hidden]).toEqual([
    [1, "device", 498, 1, "card", 1],
    5,
    0,
  ]);
});
