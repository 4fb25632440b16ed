import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { logInOperator } from "@/lib/auth/operators";
import { PASSWORD } from "@/lib/demo/stage/people";
import { parseConfig } from "@/lib/platform/config";
import { withRuntime } from "@/lib/server/runtime";
import { followOldFigures, wrongAmong } from "@/lib/testing/figures";
import { visitor } from "@/lib/testing/harness";
import { startOutside } from "@/lib/testing/outside";
import { AUTH_SECRET, onPostgres, query } from "@/lib/testing/postgres";
import { getPolicy } from "../queries/evidence/policies";
import { inSession } from "./session";

const RELEASES = "db/postgres/releases";

const columnsOf = (url) =>
  query(
    `select table_name, string_agg(quote_ident(column_name), ', ') from information_schema.columns
     where table_schema = 'public' and table_name <> 'gatehouse_versions' group by 1`,
    url,
  );

const rowsOf = (url, columns) =>
  Object.fromEntries(
    columns.map(([table, list]) => [
      table,
      query(`select row(${list})::text from "${table}" order by 1`, url).flat(),
    ]),
  );

// Each is `pg_dump --rows-per-insert` of a fresh demo, gzipped, without its `secret_check`.
describe.runIf(onPostgres)("a release's PostgreSQL database", () => {
  test.each(readdirSync(RELEASES))("%s is opened whole, and its admin logs in", async (name) => {
    const database = `release_${Date.now()}`;
    const url = new URL(database, process.env.TEST_DATABASE_URL).href;
    query(`create database ${database}`);
    const outside = await startOutside({ schema: null });
    onTestFinished(() => outside.close());
    const dump = gunzipSync(readFileSync(path.join(RELEASES, name))).toString();
    await inSession(url, (client) => client.query(dump));
    const columns = columnsOf(url);
    const { meta, tallies, ...before } = rowsOf(url, columns);
    expect(before.attempts.length).toBeGreaterThan(200);

    const settings = { DATA_DIR: outside.settings.DATA_DIR, DATABASE_URL: url, AUTH_SECRET };
    await withRuntime(parseConfig(settings), async ({ services }) => {
      expect(rowsOf(url, columns)).toEqual({
        ...before,
        meta: expect.arrayContaining(meta),
        tallies: expect.arrayContaining(tallies.filter((row) => !row.includes("verdict"))),
      });
      const figures = await followOldFigures(
        services,
        query("select created_at from attempts", url).map(Number),
      );
      expect([figures.length > 50, wrongAmong(figures)]).toEqual([true, []]);
      expect((await getPolicy(services.db.read)).version).toBe(1);
      const login = { email: "admin@example.com", password: PASSWORD };
      expect((await logInOperator(services, login, visitor())).ok).toBe(true);
    });
  });
});
