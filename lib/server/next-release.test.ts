/** This release's real server, on a database that a made-up next release migrates and writes to. */
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { migrate as migratePostgres } from "@/db/postgres/migrate";
import { migrate as migrateSqlite } from "@/db/sqlite/migrate";
import { createApiKey } from "@/lib/auth/api-keys";
import { startCaller } from "@/lib/testing/caller";
import { launch, serve } from "@/lib/testing/command";
import { install } from "@/lib/testing/harness";
import { problemsOf } from "@/lib/testing/migration-rules";
import { withNext } from "@/lib/testing/next-release";
import { onPostgres, query } from "@/lib/testing/postgres";
import { databaseFile } from "./data-folder";

const STORE = onPostgres ? "postgres" : "sqlite";

const ADDS = [
  ...["accounts", "attempts", "jobs", "links", "policies"].map(
    (table) => `alter table ${table} add column region text default 'eu' not null`,
  ),
  "alter table attempts add column channel text",
  `update attempts set channel = 'api'${onPostgres ? " where {batch of attempts}" : ""}`,
  "create index attempts_by_channel on attempts (channel, created_at)",
  "create table notes (id text primary key, account_id text references accounts(id) on delete cascade)",
];

function storeOf({ DATABASE_URL, DATA_DIR }) {
  if (onPostgres)
    return {
      run: (text) => query(text, DATABASE_URL),
      upgrade: (...added) =>
        migratePostgres(DATABASE_URL, withNext(STORE, ...added), () => undefined),
    };
  const file = new Sqlite(databaseFile(DATA_DIR));
  onTestFinished(() => file.close());
  return {
    run: (text) => file.exec(text),
    upgrade: (...added) => migrateSqlite(file, withNext(STORE, ...added)),
  };
}

test("a server answers every request while the next release migrates, restarts after it, and stops at a mark", async () => {
  expect(problemsOf(STORE, { name: "next_1", sql: ADDS })).toEqual([]);
  const t = await install();
  const { value: key } = await createApiKey(t.services, "app", "decide");
  const { run, upgrade } = storeOf(t.settings);
  const answered = new Map();

  async function underLoad(name, work) {
    const server = await serve(t.settings);
    onTestFinished(() => server.stop("SIGKILL"));
    const stopCalling = startCaller(t, [server.url], key, answered, name);
    const answersMore = (wanted = answered.size + 20) =>
      expect.poll(() => answered.size).toBeGreaterThan(wanted);
    await answersMore();
    await work();
    await answersMore();
    await stopCalling();
    const { code, stderr } = await server.stop();
    // The caller would send a request again after a 503.
    expect(stderr).toContain('"status":201');
    expect(stderr).not.toMatch(/"level":"error"|"status":5/);
    expect(code).toBe(0);
  }

  await underLoad("before", async () => {
    await upgrade(ADDS);
    run(`insert into jobs (id, kind, subject, state, due_at, tries, created_at)
         values ('job_next', 'send_postcard', 'acc_1', 'pending', 0, 0, 0)`);
    const policy = JSON.parse(t.rows("policies")[0].body);
    const body = JSON.stringify({
      ...policy,
      postcards: true,
      rules: { ...policy.rules, long_name: {} },
    });
    run(
      `insert into policies (version, body, author, created_at) values (2, '${body}', 'Next', 0)`,
    );
  });
  await underLoad("after", () => undefined);
  expect(new Map(t.rows("attempts").map(({ id, outcome }) => [id, outcome]))).toEqual(answered);
  expect(t.rows("attempts").at(-1).policyVersion).toBe(2);
  expect(t.rows("jobs").find(({ id }) => id === "job_next")).toMatchObject({
    state: "pending",
    tries: 0,
  });

  await upgrade(ADDS, ["-- needs: next_1\ndrop table notes"]);
  expect(await launch(["serve"], t.settings).done).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(
      "written by a newer Gatehouse, and needs a release with schema",
    ),
  });
}, 180_000);
