import Sqlite from "better-sqlite3";
import { eq } from "drizzle-orm";
import { expect, onTestFinished, test, vi } from "vitest";
import { addOperator, logInOperator } from "@/lib/auth/operators";
import { hashPassword } from "@/lib/auth/passwords";
import { search } from "@/lib/dashboard/search";
import { requestReset } from "@/lib/gate/password-reset";
import { erase } from "@/lib/privacy/erase";
import { openData } from "@/lib/server/store";
import { install, visitor } from "@/lib/testing/harness";
import { importing } from "@/lib/testing/import";
import { findAccountByEmail, findAccountByEmailAlone } from "./queries/accounts/accounts";
import { addErased } from "./queries/evidence/erased-keys";
import * as tables from "./schema";

const passwordOf = (id) => `the password of ${id}`;

/** Earlier releases kept an email as it was typed, and its key only lost its case. */
const person = async (id, email, more) => ({
  id,
  email,
  emailKey: email.toLowerCase(),
  passwordHash: await hashPassword(passwordOf(id)),
  createdAt: Date.now() - 1000,
  ...more,
});
const account = (id, email, more) => person(id, email, { kind: "form", ...more });

/** An installation that had these rows before it was upgraded. */
async function upgraded(stored) {
  const t = await importing();
  await t.services.db.write(async (tx) => {
    for (const [table, rows] of Object.entries(stored))
      await tx.insert(tables[table]).values(await Promise.all(rows));
    await tx.delete(tables.meta).where(eq(tables.meta.key, "email_keys"));
  });
  await (await openData(t.services.config)).close();
  const latest = (table) =>
    t
      .rows(table)
      .sort((a, b) => a.createdAt - b.createdAt)
      .at(-1);
  return {
    ...t,
    latest,
    /** The account that was let in, or why none was. */
    async enter(email, id) {
      t.advance(1000);
      const result = await t.logIn(email, { password: passwordOf(id) });
      return result.ok ? latest("sessions").accountId : result.code;
    },
  };
}

const PAIRS = [
  ["Lena@bücher.example", "lena@xn--bcher-kva.example"],
  ["rene\u0301e@bücher.example", "renée@bücher.example"],
  ["ada@example.com", "ａｄａ@example.com"],
];

test("a stored account is found by the spelling that it had, and by the others", async () => {
  const t = await upgraded({
    accounts: [
      account("acc_1", "rene\u0301e@bücher.example"),
      account("acc_2", "I\u0307pek@example.com"),
    ],
  });
  for (const email of ["rene\u0301e@bücher.example", "Renée@xn--bcher-kva.example"])
    expect(await t.enter(email, "acc_1")).toBe("acc_1");
  for (const email of ["I\u0307pek@example.com", "İpek@example.com"])
    expect(await t.enter(email, "acc_2")).toBe("acc_2");
});

test.each(PAIRS)("%s and %s both log in, and each resets only itself", async (...emails) => {
  const ids = ["acc_0", "acc_1"];
  const t = await upgraded({ accounts: ids.map((id, n) => account(id, emails[n])) });
  for (const [n, email] of emails.entries()) {
    expect(await t.enter(email, ids[n])).toBe(ids[n]);
    expect(await t.enter(email, ids[1 - n])).toBe("invalid_credentials");
    await requestReset(t.services, email, visitor());
    expect(t.latest("passwordResets").accountId).toBe(ids[n]);
    expect(await t.signUp(email)).toMatchObject({ code: "email_taken" });
  }
  expect((await search(await t.asOperator(), emails[0])).accounts).toHaveLength(2);

  await erase(t.services, "acc_0", "Test");
  for (const email of emails) expect(await t.enter(email, "acc_1")).toBe("acc_1");
});

test("a sign-up that was never finished hides no account", async () => {
  const [own, unfinished] = PAIRS[0];
  const t = await upgraded({
    accounts: [account("acc_1", own), account("acc_2", unfinished, { passwordHash: null })],
  });
  expect(await t.enter(unfinished, "acc_1")).toBe("acc_1");
  expect(await t.signUp(unfinished)).toMatchObject({ code: "email_taken" });
});

test.each(PAIRS)("an app's users %s and %s keep their own attempts", async (...emails) => {
  const more = { kind: "api", passwordHash: null };
  const t = await upgraded({
    accounts: emails.map((email, n) => account(`acc_${n}`, email, more)),
  });
  // Twice, since the first call may tidy the stored email.
  for (const [n, email] of [...emails, ...emails].entries()) {
    const { id } = await t.api.attempt("login", email);
    expect(t.rows("attempts").find((row) => row.id === id).accountId).toBe(`acc_${n % 2}`);
  }
  for (const [n, email] of emails.entries()) {
    await t.load([{ email, external_id: `user ${n}` }]);
    expect(t.user(`user ${n}`).id).toBe(`acc_${n}`);
  }
});

test("two operators with one address keep their own password and role", async () => {
  const [one, other] = PAIRS[0];
  const t = await upgraded({
    operators: [
      person("op_1", one, { role: "reviewer" }),
      person("op_2", other, { role: "admin" }),
    ],
  });
  const enter = async (email, password) => {
    t.advance(1000);
    const result = await logInOperator(t.services, { email, password }, visitor());
    return result.ok ? t.latest("sessions").operatorId : result.code;
  };
  expect(await enter(one, passwordOf("op_1"))).toBe("op_1");
  await addOperator(t.services, { email: one, password: "a new password" });
  expect(await enter(one, "a new password")).toBe("op_1");
  expect(await enter(other, "a new password")).toBe("invalid_credentials");
  expect(await enter(other, passwordOf("op_2"))).toBe("op_2");
});

test("stored blocks, links and hashes of erased mailboxes still hold", async () => {
  const block = (id, value, key) => ({
    id,
    list: "block",
    kind: "email",
    value,
    key,
    author: "Test",
    createdAt: 0,
  });
  const t = await upgraded({
    accounts: [account("acc_1", "ｂｏ@own.example")],
    links: [
      {
        kind: "mailbox",
        key: "ｂｏ@own.example",
        accountId: "acc_1",
        createdAt: Date.now() - 1000,
      },
    ],
    listEntries: [
      block("1", "zoe\u0308@bücher.example", "mailbox:zoe\u0308@xn--bcher-kva.example"),
      block("2", "ｃｙ@own.example", "mailbox:ｃｙ@own.example"),
      block("3", "cy@own.example", "mailbox:cy@own.example"),
    ],
  });
  const erased = [{ kind: "mailbox", key: "jose\u0301@own.example" }];
  await t.services.db.write((tx) => addErased(tx, t.services.secret, erased, Date.now() - 1000));

  const signUp = (email) => t.api.attempt("registration", email);
  const found = async (email) => (await signUp(email)).findings.map(({ rule }) => rule);
  expect((await signUp("zoë@bücher.example")).decision).toBe("block");
  expect(t.rows("listEntries").filter(({ key }) => key === "mailbox:cy@own.example")).toHaveLength(
    2,
  );
  expect(await found("bo+2@own.example")).toContain("email_alias");
  expect(await found("jose\u0301@own.example")).toContain("erased_account");
});

test("SQLite finds an account through the index of emails, and reads no others", async () => {
  const prepare = vi.spyOn(Sqlite.prototype, "prepare");
  onTestFinished(() => prepare.mockRestore());
  const { db } = (await install({ schema: null })).services;
  for (const find of [
    () => findAccountByEmail(db.read, "form", "ada@example.com"),
    () => findAccountByEmailAlone(db.read, "ada@example.com"),
  ]) {
    await find();
    const { database, source } = prepare.mock.results.at(-1).value;
    const values = source.match(/\?/g).map(() => 1);
    expect(database.prepare(`explain query plan ${source}`).get(values).detail).toMatch(
      /^SEARCH .* accounts_by_email/,
    );
  }
});
