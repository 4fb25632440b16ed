import { getTableName, is, Table } from "drizzle-orm";
import type pg from "pg";
import * as schema from "../schema";

/** Supabase grants these roles every new table, and lets anyone who has a project's public key act as them. */
const WEB_ROLES = ["anon", "authenticated"];

/** Takes Gatehouse's tables, and the others named, away from roles that serve the web. */
export async function keepTablesPrivate(client: pg.Client, others: string[]): Promise<void> {
  const { rows } = await client.query<{ name: string }>(
    "select rolname as name from pg_roles where rolname = any($1) and rolname <> current_user",
    [WEB_ROLES],
  );
  if (rows.length === 0) return;
  const ours = Object.values(schema).flatMap((each) =>
    is(each, Table) ? [getTableName(each)] : [],
  );
  // Halfway through a migration, some are still to be made.
  const { rows: tables } = await client.query<{ name: string }>(
    "select quote_ident(tablename) as name from pg_tables where schemaname = current_schema() and tablename = any($1)",
    [[...ours, ...others]],
  );
  const list = (named: { name: string }[]): string => named.map(({ name }) => name).join();
  await client.query(`revoke all on ${list(tables)} from ${list(rows)}`);
}
