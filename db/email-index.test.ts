import { readFileSync } from "node:fs";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { eq } from "drizzle-orm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { erasePerson } from "@/lib/review/privacy";
import { install } from "@/lib/testing/harness";
import { onPostgres } from "@/lib/testing/postgres";
import { findByPartOfEmail, isCommonInEmails } from "./email-index";
import { readMigrations } from "./migration-files";
import { addAccount, updateAccount } from "./queries/accounts/accounts";
import { accounts } from "./schema";
import { migrate } from "./sqlite/migrate";

async function withEmails(emails) {
  const t = await install();
  const { db } = t.services;
  const ids = await db.write(async (tx) => {
    const made = [];
    for (const [n, email] of emails.entries())
      made.push((await addAccount(tx, "api", email, n, `user ${n}`)).id);
    return made;
  });
  const find = async (text) =>
    (await findByPartOfEmail(db.longRead, text, 1000))
      .map((id) => ids.indexOf(id))
      .sort((a, b) => a - b);
  return { ...t, db, ids, find };
}

test("any part of an address finds the accounts that hold it, and no others", async () => {
  const signs = fc.constantFrom(..."abAB1%_\\'\"*:&|!()-.+éÉя漢😀", "AND", "OR");
  const word = (maxLength) => fc.string({ unit: signs, minLength: 1, maxLength });
  const emails = fc
    .sample(word(8), { seed: 1, numRuns: 150 })
    .map((name, n) => `${name}@${n % 7}.example`);
  const { find } = await withEmails([...emails, null]);
  const parts = fc
    .tuple(fc.constantFrom(...emails), fc.nat(18), fc.integer({ min: 1, max: 9 }))
    .map(([email, at, length]) => [...email].slice(at).slice(0, length).join("") || email);
  for (const text of fc.sample(fc.oneof(parts, word(4)), { seed: 2, numRuns: 250 }))
    expect(await find(text), text).toEqual(
      emails.flatMap((email, n) => (email.toLowerCase().includes(text.toLowerCase()) ? n : [])),
    );
});

test.each([
  ["bücher.example", [0, 1]],
  ["BÜCH", [0]],
  ["xn--bcher", [0, 1]],
  ["ada@bücher.example", [0]],
  ["\uFFFF", [2]],
  ["a\uFFFFb", [2]],
  ["ada\0", []],
  ["q\uD83D", []],
  [`${"long-".repeat(10)}z`, [3]],
  [`${"long-".repeat(10)}y`, []],
])("%j finds %j", async (text, found) => {
  const emails = [
    "ada@bücher.example",
    "bo@xn--bcher-kva.example",
    "a\uFFFFb@example.com",
    `${"long-".repeat(10)}z@example.com`,
  ];
  expect(await (await withEmails(emails)).find(text)).toEqual(found);
});

test("the index follows a change of address and a deletion", async () => {
  const { db, ids, find } = await withEmails(["ada@one.example", null, "cy@one.example"]);
  await db.write(async (tx) => {
    await updateAccount(tx, ids[0], { email: "ada@two.example", emailKey: "ada@two.example" });
    await updateAccount(tx, ids[1], { email: "bo@two.example", emailKey: "bo@two.example" });
    await tx.delete(accounts).where(eq(accounts.id, ids[2]));
  });
  expect([await find("@one"), await find("@two")]).toEqual([[], [0, 1]]);
});

test("a text is common only if both old and new accounts hold it", async () => {
  const named = (count, domain) =>
    Array.from({ length: count }, (_, n) => `${n}@${domain}.example`);
  const { db } = await withEmails([
    ...named(30, "staff"),
    ...named(250, "mail"),
    ...named(30, "farm"),
  ]);
  const common = await Promise.all(
    ["@staff", "@mail", "@farm"].map((text) => isCommonInEmails(db.longRead, text)),
  );
  expect(common).toEqual([false, true, false]);
});

test.skipIf(onPostgres)(
  "an erased address leaves none of its pieces in SQLite's file",
  async () => {
    const others = Array.from({ length: 300 }, (_, n) => `person-${n}@example.com`);
    const t = await withEmails(["жук漢字@example.com", ...others]);
    const file = path.join(t.settings.DATA_DIR, "gatehouse.db");
    const traces = () => {
      const own = new Sqlite(file);
      own.pragma("wal_checkpoint(truncate)");
      own.close();
      // The index leaves out what a word shares with the one before it, so these are the ends of two.
      const ends = ["ук", "漢字"].map((text) => Buffer.from(text).toString("hex"));
      const bytes = readFileSync(file, "utf8").toLowerCase();
      return ["жук", ...ends].filter((text) => bytes.includes(text));
    };
    expect(traces()).toHaveLength(3);
    await erasePerson(await t.asOperator(), t.ids[0]);
    expect([traces(), await t.find("person-29")]).toEqual([
      [],
      [30, 291, 292, 293, 294, 295, 296, 297, 298, 299, 300],
    ]);
  },
);

test("SQLite's migration indexes the accounts that are there, whatever becomes of their rowids", () => {
  const [db, migrations] = [new Sqlite(":memory:"), readMigrations("sqlite")];
  migrate(
    db,
    migrations.slice(
      0,
      migrations.findIndex(({ name }) => name.endsWith("_search")),
    ),
  );
  db.exec(`insert into accounts (id, kind, email_key, created_at)
           values ('acc_1', 'api', 'ada@example.com', 0), ('acc_2', 'api', 'bo@example.com', 0)`);
  migrate(db);
  const indexed = () => db.prepare("select id from email_index(hex('exa'))").pluck().all();
  expect(indexed()).toEqual(["acc_1", "acc_2"]);
  db.exec("update accounts set rowid = rowid + 9; delete from accounts where id = 'acc_1'");
  expect([indexed(), db.pragma("integrity_check", { simple: true })]).toEqual([["acc_2"], "ok"]);
});
