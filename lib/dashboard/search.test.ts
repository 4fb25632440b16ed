import path from "node:path";
import Sqlite from "better-sqlite3";
import { drizzle } from "drizzle-orm/sqlite-proxy";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { queriesOn } from "@/db/postgres/queries";
import { encode, types } from "@/db/postgres/values";
import { addAccount } from "@/db/queries/accounts/accounts";
import { listAttempts } from "@/db/queries/dashboard/lists";
import { accounts, attempts } from "@/db/schema";
import { install } from "@/lib/testing/harness";
import { query } from "@/lib/testing/postgres";
import { getPayments } from "./payments";
import { getPrepayments } from "./savings";
import { search } from "./search";

function planningOnSqlite({ settings }, steps) {
  const db = new Sqlite(path.join(settings.DATA_DIR, "gatehouse.db"));
  onTestFinished(() => db.close());
  return drizzle(async (sql, params) => {
    const plan = db.prepare(`explain query plan ${sql}`).all(params);
    for (const { detail } of plan)
      steps.push({
        sql,
        step: detail,
        readsAll: /^SCAN (?!.* VIRTUAL TABLE INDEX \d+:M)/.test(detail),
      });
    return { rows: db.prepare(sql).raw().all(params) };
  });
}

async function planningOnPostgres({ schema }, steps) {
  const client = new pg.Client({ connectionString: schema.url, types });
  await client.connect();
  onTestFinished(() => client.end());
  // Or it would read these few rows whole, whatever index there is.
  await client.query("set enable_seqscan = off");
  const nodesOf = (node) => [node, ...(node.Plans ?? []).flatMap(nodesOf)];
  return queriesOn(async (sql, params) => {
    const { rows } = await client.query(encode(`explain (format json) ${sql}`, params));
    for (const node of nodesOf(rows[0]["QUERY PLAN"][0].Plan))
      steps.push({
        sql,
        step: `${node["Node Type"]} ${node["Index Name"] ?? node["Relation Name"]}`,
        readsAll:
          /^(Seq|Index|Index Only|Bitmap Index) Scan$/.test(node["Node Type"]) &&
          !node["Index Cond"],
      });
    return client.query({ ...encode(sql, params), rowMode: "array" });
  });
}

test("no search reads a whole table", async () => {
  const [t, steps] = [await install(), []];
  await t.services.db.write((tx) => addAccount(tx, "api", "ada@example.com", 0));
  const read = await (t.schema ? planningOnPostgres : planningOnSqlite)(t, steps);
  const context = { ...(await t.asOperator()), db: { read } };
  const ids = "rse req ceval peval cus sub in pi pm ch dp att scan case".split(" ");
  const texts = ["a", "zq", "da@ex", "bücher", "%", "ada@example.com", "192.0.2.1"];
  for (const q of [...texts, ...ids.flatMap((id) => [`${id}_1Abc`, `${id}_${"1Abc".repeat(6)}`])]) {
    await search(context, q);
    await getPayments(context, { q });
    await getPrepayments(context, { q });
  }
  // Whether a text is common is judged from the first few accounts of each end.
  const isSample = ({ sql }) =>
    /order by "accounts"."created_at" \w+ limit \S+\) "accounts"/.test(sql);
  // SQLite plans a scan for a condition that is just `false`, and then skips it.
  const isEmpty = ({ sql }) => /(where|and) \(?false\b/.test(sql);
  // They are read for the accounts found. PostgreSQL takes any index of a table with no rows.
  const isOfRestrictions = ({ sql }) => sql.includes('"kind" from "restrictions"');
  const whole = steps.filter(
    (each) => each.readsAll && ![isSample, isEmpty, isOfRestrictions].some((is) => is(each)),
  );
  expect([
    ...new Set(whole.map(({ step, sql }) => `${step}:${sql.slice(sql.indexOf(" from "))}`)),
  ]).toEqual([]);
  const used = steps.map(({ step }) => step).join("\n");
  for (const index of [
    t.schema ? "accounts_by_email_pieces" : "VIRTUAL TABLE",
    "attempts_by_radar_session",
    "stripe_calls_by_request",
    "packed_requests",
    "scans_by_evaluation",
    "scans_by_method",
    "disputes_by_charge",
    "payment_evaluations_by_evaluation",
  ])
    expect(used).toContain(index);
});

test("a text that most accounts hold is met in each list's own order, with no sorting", async () => {
  const [t, steps] = [await install(), []];
  await t.services.db.write(async (tx) => {
    const made = Array.from({ length: 500 }, (_, n) => ({
      id: `acc_${n}`,
      kind: "api",
      emailKey: `${n}@example.com`,
      createdAt: n,
    }));
    await tx.insert(accounts).values(made);
    const login = {
      type: "login",
      radarSessionState: "missing",
      riskLevel: "normal",
      explanation: "",
    };
    await tx
      .insert(attempts)
      .values(
        made.map(({ id, createdAt }) => ({ ...login, id: `att_${id}`, accountId: id, createdAt })),
      );
  });
  if (t.schema) query("analyze", t.schema.url);
  const read = await (t.schema ? planningOnPostgres : planningOnSqlite)(t, steps);
  const { rows } = await listAttempts(read, { q: "@example", size: 2 });
  expect(rows.map(({ accountId }) => accountId)).toEqual(["acc_499", "acc_498"]);
  const used = steps.map(({ step }) => step).join("\n");
  expect(used).toContain("attempts_by_time");
  expect(used).not.toMatch(/Sort|TEMP B-TREE/);
});
