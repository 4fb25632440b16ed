import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { addStripeCalls, listStripeCalls } from "@/db/queries/stripe/stripe-calls";
import * as schema from "@/db/schema";
import { search } from "@/lib/dashboard/search";
import { redactor } from "@/lib/platform/redact";
import { DAY } from "@/lib/platform/time";
import { apiOf } from "@/lib/testing/api";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { install, visitor } from "@/lib/testing/harness";
import { applyRetention } from "@/lib/worker/worker";
import { ban } from "./bans";
import { writeNote } from "./cases";
import { addTypedEntry } from "./lists";
import { erasePerson, exportAccount } from "./privacy";
import { resolveCase } from "./verdicts";

const everything = (t) =>
  JSON.stringify(
    Object.keys(schema).flatMap((table) => (table === "throttles" ? [] : t.rows(table))),
  );
const applyRetentionNow = (t) => applyRetention(t.services, new AbortController().signal);

/** Adds enough newer calls for those before them to be packed. */
async function packAll(t) {
  const [{ id, subject, ...call }] = t.rows("stripeCalls");
  t.advance(2 * DAY);
  const filler = { ...call, request: null, response: null, createdAt: t.services.now() };
  await t.services.db.write((tx) =>
    addStripeCalls(tx, `other than ${subject} and ${id}`, Array(5001).fill(filler)),
  );
  await applyRetentionNow(t);
}

test("only whole terms are taken out", () => {
  const redact = redactor(["ada@example.com", "192.0.2.1", null]);
  expect(
    redact({
      a: ["Ada@Example.com, nada@example.com, ada@example.com.au; 192.0.2.1. 192.0.2.10"],
      n: 1,
    }),
  ).toEqual({
    a: ["(erased), nada@example.com, ada@example.com.au; (erased). 192.0.2.10"],
    n: 1,
  });
});

test("packed calls read as they did before", async () => {
  const t = await install();
  for (const n of [1, 2]) await t.signUp(`${n}@example.com`);
  await t.work();
  const calls = () =>
    Promise.all(t.rows("attempts").map(({ id }) => listStripeCalls(t.services.db.read, id)));
  const before = await calls();
  await packAll(t);
  expect([t.rows("callPacks").length, t.rows("stripeCalls").length, before[0].length]).toEqual([
    1, 5001, 3,
  ]);
  expect(await calls()).toEqual(before);
});

test("a packed call is found by its request's id, until its account is erased", async () => {
  const t = await install();
  for (const n of [1, 2]) await t.signUp(`${n}@example.com`);
  await t.work();
  const [context, attempts] = [await t.asOperator(), t.rows("attempts")];
  const requests = attempts.map(
    ({ id }) => t.rows("stripeCalls").findLast(({ subject }) => subject === id).requestId,
  );
  const found = () => Promise.all(requests.map(async (q) => (await search(context, q)).id));
  await packAll(t);
  expect(await found()).toEqual([attempts[0].id, attempts[1].id]);
  await erasePerson(context, attempts[0].accountId);
  expect(await found()).toEqual([undefined, attempts[1].id]);
});

test("past RETENTION_DAYS no address, user agent or raw reply is left, and the decisions are", async () => {
  const t = await install({ RETENTION_DAYS: "30" });
  await addTypedEntry(
    await t.asOperator(),
    (name) => ({ list: "block", value: "198.51.100.0/24" })[name] ?? "",
  );
  for (let n = 0; n < 12; n++)
    await t.signUp(`${n}@yopmail.com`, {
      on: { ...visitor(`d${n}`, "192.0.2.77"), userAgent: "curl/7.7.7" },
    });
  await (await apiOf(t)).attempt("login", "ada@example.com", { metadata: { phone: "555-0100" } });
  await t.work();
  await packAll(t);
  t.advance(31 * DAY);
  await t.signUp("new@example.com", { on: visitor("new", "192.0.2.88") });
  expect(everything(t)).toMatch(/sign-ups from 192\.0\.2\.77/);
  await applyRetentionNow(t);
  expect(everything(t)).not.toMatch(/192\.0\.2\.77|curl\/7|555-0100/);
  expect([
    t.rows("callPacks").length + t.rows("packedRequests").length,
    t.rows("attempts").filter(({ decision }) => decision).length,
    t.rows("attempts").at(-1).ip,
  ]).toEqual([0, 14, "192.0.2.88"]);
});

test("an admin exports a person's data, and erases it wherever it is quoted", async () => {
  const t = await withCustomer(CARDS.elevated);
  const { accountId } = t.member;
  const context = await t.asOperator();
  await t.use(1000);
  await t.catchUp();
  await t.run();
  await writeNote(context, t.rows("cases")[0].id, "Lives at 12 Example Street");
  await resolveCase(t.services, t.rows("cases")[0].id, {
    verdict: "abuse",
    ban: true,
    note: "See ada@example.com",
    by: "Test",
  });
  await addTypedEntry(context, (name) => ({ list: "block", value: "ada@example.com" })[name] ?? "");
  await t.signUp("nada@example.com", { on: { ...visitor("ada@example.com", "192.0.2.9") } });
  await t.work();
  await packAll(t);

  const reviewer = await t.asOperator("reviewer");
  expect([
    (await exportAccount(reviewer, accountId)).code,
    (await erasePerson(reviewer, accountId)).code,
  ]).toEqual(["admins_only", "admins_only"]);
  const { value: data } = await exportAccount(context, accountId);
  expect(data).toMatchObject({
    accounts: [{ email: "ada@example.com" }],
    case_notes: [{ text: "Lives at 12 Example Street" }],
  });
  expect(JSON.stringify(data)).toMatch(/customer_evaluations/);
  expect(JSON.stringify(data)).not.toMatch(/argon2|tokenHash|nada@/);

  const hers = JSON.stringify(
    (await exportAccount(context, t.rows("attempts").at(-1).accountId)).value,
  );
  expect([
    hers.includes("nada@example.com"),
    hers.includes("as (erased), which is banned"),
  ]).toEqual([true, true]);

  await erasePerson(context, accountId);
  expect(everything(t)).not.toMatch(/(?<![n_])ada@example|Example Street/);
  expect(t.rows("attempts").at(-1)).toMatchObject({
    email: "nada@example.com",
    explanation: expect.stringContaining("as (erased), which is banned"),
  });
  expect([
    await listStripeCalls(t.services.db.read, t.rows("attempts")[0].id),
    t.rows("usage").length,
  ]).toEqual([[], 2]);
  expect((await t.logIn("ada@example.com")).code).toBe("invalid_credentials");

  await t.run();
  expect([
    t.rows("accounts")[0].email,
    t.rows("links").filter((link) => link.accountId === accountId),
  ]).toEqual([null, []]);
  // PostgreSQL keeps old rows until it vacuums.
  if (t.schema) return;
  await t.services.db.close();
  expect(readFileSync(path.join(t.settings.DATA_DIR, "gatehouse.db"), "latin1")).not.toContain(
    "Example Street",
  );
});

test("an address with an accent, typed in many cases, is erased from the findings that quote it", async () => {
  const t = await install();
  const api = await apiOf(t);
  const email = "Émile.abcdefgh@example.com";
  const spelling = (n) =>
    email.replace(/[a-h](?=[a-h]*@)/g, (letter, at) =>
      (n >> (at - 6)) & 1 ? letter.toUpperCase() : letter,
    );
  for (let n = 0; n < 256; n++) await api.attempt("login", spelling(n), { device_id: "d" });
  const [{ id: accountId }] = t.rows("accounts");
  await t.services.db.write((tx) => ban(t.services, tx, accountId, Date.now()));
  expect(
    (await api.attempt("registration", "b@example.com", { device_id: "d" })).findings[0].summary,
  ).toContain("Émile");
  await erasePerson(await t.asOperator(), accountId);
  expect(everything(t)).not.toMatch(/émile/iu);
});
