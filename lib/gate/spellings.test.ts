import { expect, test } from "vitest";
import { addOperator, logInOperator } from "@/lib/auth/operators";
import { search } from "@/lib/dashboard/search";
import { erase } from "@/lib/privacy/erase";
import { addTypedEntry } from "@/lib/review/lists";
import { apiOf } from "@/lib/testing/api";
import { ELEVATED, install, PASSWORD, visitor } from "@/lib/testing/harness";
import { importing } from "@/lib/testing/import";
import { asPasted } from "@/lib/testing/smtp";
import { enterCode } from "./challenge";
import { requestReset } from "./password-reset";

const RENEE = "renée@bücher.example";
const SPELLINGS = [
  "renée@xn--bcher-kva.example",
  "RENE\u0301E@BU\u0308CHER.example",
  "\u202aｒｅｎéｅ＠bücher。example.\u200b",
];

test("each spelling logs in to the one account, is mailed there, and can't sign up again", async () => {
  const t = await install();
  await t.signUp(SPELLINGS[2]);
  for (const email of SPELLINGS) {
    expect(await t.logIn(email)).toMatchObject({ value: { next: "account" } });
    expect(await t.signUp(email)).toMatchObject({ code: "email_taken" });
  }
  expect(t.rows("accounts")).toMatchObject([{ email: RENEE, customerEmail: RENEE }]);
  await requestReset(t.services, SPELLINGS[1], visitor());
  await t.work();
  expect(t.smtp.mails.at(-1)).toMatchObject({
    to: [RENEE],
    text: expect.stringContaining("/reset"),
  });
});

test("a look-alike of an address gets neither its login nor its reset link", async () => {
  const t = await install();
  await t.signUp("kris@example.com");
  for (const email of ["\u212aris@example.com", "krıs@example.com", "kriſ@example.com"]) {
    expect(await t.logIn(email)).toMatchObject({ code: "invalid_credentials" });
    await requestReset(t.services, email, visitor());
  }
  expect(t.rows("passwordResets")).toEqual([]);
});

test("the API, an import and a search find one account by each spelling", async () => {
  const t = await importing();
  await t.load(SPELLINGS.map((email) => ({ email })));
  for (const email of SPELLINGS) await t.api.attempt("login", email);
  expect(t.rows("accounts")).toMatchObject([{ email: RENEE }]);
  const operator = await t.asOperator();
  for (const text of [...SPELLINGS, "@bücher.example", "bücher", "büch", "xn--bcher"])
    expect((await search(operator, text)).accounts, text).toHaveLength(1);
});

test("all spellings are one list entry, which holds for each and goes when the account is erased", async () => {
  const t = await install();
  const operator = await t.asOperator();
  for (const value of SPELLINGS.toReversed()) {
    const entry = { list: "block", value, kind: "", note: value, expires: "" };
    expect(await addTypedEntry(operator, (name) => entry[name])).toMatchObject({ ok: true });
  }
  expect(t.rows("listEntries")).toMatchObject([{ value: RENEE, note: SPELLINGS[0] }]);
  const api = await apiOf(t);
  for (const email of [SPELLINGS[0], "renée+2@xn--bcher-kva.example"])
    expect((await api.attempt("registration", email)).decision).toBe("block");

  await erase(
    t.services,
    t.rows("accounts").find(({ email }) => email === SPELLINGS[0]).id,
    "Test",
  );
  expect(t.rows("listEntries")).toEqual([]);
});

test("an operator logs in with each spelling", async () => {
  const t = await install();
  await addOperator(t.services, { email: SPELLINGS[2], password: PASSWORD });
  for (const email of SPELLINGS)
    expect((await logInOperator(t.services, { email, password: PASSWORD }, visitor())).ok).toBe(
      true,
    );
  expect(t.rows("operators")).toMatchObject([{ email: RENEE }]);
});

test("a code passes in Persian digits, at the form and through the API", async () => {
  const t = await install();
  await t.signUp(ELEVATED);
  expect((await enterCode(t.services, asPasted(await t.code()), visitor())).ok).toBe(true);

  const api = await apiOf(t);
  const { id } = await api.attempt("registration", ELEVATED);
  await api.call(`POST /attempts/${id}/code`, {});
  const code = asPasted(await t.code());
  expect((await api.call(`POST /attempts/${id}/code/check`, { code })).body.passed).toBe(true);
});
