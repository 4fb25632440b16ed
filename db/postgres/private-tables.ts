import { getTableName, is, Table } from "drizzle-orm";
import pg from "pg";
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
  const tables = Object.values(schema)
    .flatMap((each) => (is(each, Table) ? [getTableName(each)] : []))
    .map((name) => pg.escapeIdentifier(name));
  await client.query(
    `revoke all on ${[...tables, ...others].join()} from ${rows.map(({ name }) => name).join()}`,
  );
}
