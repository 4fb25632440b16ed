/** Applies a migration while other servers use the database. Each step commits, so a later start can carry on. */
import pg from "pg";
import { SECOND, sleep } from "@/lib/platform/time";
import type { Migration } from "../../migration-files";
import { peerOf } from "../peer";
import { keepTablesPrivate } from "../private-tables";
import { BATCH, stepsOf, type Step } from "./steps";
import { advance, beginVersion, completeVersion, type Progress } from "./versions";

/** Queries queue behind a statement that waits for a table, so this is the longest that they can be kept. */
const BRIEFLY = "set local lock_timeout = '50ms'";
const BATCH_ROWS = 1000;
const GAVE_WAY = ["55P03", "40P01"];

export type Say = (news: string) => void;

/** Gives way to any lock that is in use, and tries again until the work commits. */
async function patiently<T>(
  client: pg.Client,
  onWait: () => void,
  work: () => Promise<T>,
): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      await client.query(
        `begin isolation level read committed; set local statement_timeout = 0; ${BRIEFLY}`,
      );
      const result = await work();
      await client.query("commit");
      return result;
    } catch (error) {
      if (!(error instanceof pg.DatabaseError && GAVE_WAY.includes(error.code ?? ""))) throw error;
      await client.query("rollback");
      if (tries % 30 === 3) onWait();
      await sleep(Math.min(100 * tries, 2 * SECOND));
    }
  }
}

async function alter(client: pg.Client, { sql, table }: Step & { kind: "brief" }): Promise<void> {
  // No read or write waits for this lock, and only a longer wait makes autovacuum let go of the table.
  if (table)
    await client.query(
      `set local lock_timeout = '5s'; lock table ${table} in share update exclusive mode; ${BRIEFLY}`,
    );
  await client.query(sql);
  if (/^create\s+table/i.test(sql)) await keepTablesPrivate(client, []);
}

/** Runs the statement for the keys after `after`. Returns the last of them, or null at the table's end. */
async function runBatch(
  client: pg.Client,
  { sql, table }: Step & { kind: "batches" },
  after: string[] | null,
): Promise<string[] | null> {
  const { rows: columns } = await client.query<{ name: string }>(
    `select attname as name from pg_index, unnest(indkey) with ordinality as key(number, place), pg_attribute
      where indrelid = $1::regclass and indisprimary and attrelid = indrelid and attnum = number order by place`,
    [table],
  );
  if (columns.length === 0) throw new Error(`${table} has no primary key to make batches by`);
  const key = columns.map(({ name }) => `"${table}"."${name}"`);
  const compare = (sign: string, values: string[] | null): string =>
    values ? `(${key.join()}) ${sign} (${values.map(pg.escapeLiteral).join()})` : "true";
  const { rows } = await client.query<{ last: string[] }>(
    `select array[${key.map((column) => `${column}::text`).join()}] as last from "${table}"
      where ${compare(">", after)} order by ${key.join()} offset ${BATCH_ROWS - 1} limit 1`,
  );
  const last = rows[0]?.last ?? null;
  await client.query(
    sql.replace(BATCH, () => `(${compare(">", after)} and ${compare("<=", last)})`),
  );
  return last;
}

/** PostgreSQL goes on with a build whose client has died. One that was cut short leaves an invalid index. */
async function changeIndex(client: pg.Client, step: Step & { index: string }): Promise<void> {
  const has = async (rows: string): Promise<boolean> =>
    (await client.query(`select from ${rows} = to_regclass($1)`, [step.index])).rowCount !== 0;
  while (
    await has("pg_stat_progress_create_index where datname = current_database() and index_relid")
  )
    await sleep(250);
  if (step.kind === "build index" && (await has("pg_index where indisvalid and indexrelid")))
    return;
  await client.query(`drop index concurrently if exists ${step.index}`);
  if (step.kind === "build index") await client.query(step.sql);
}

async function takeStep(
  client: pg.Client,
  step: Step,
  from: Progress,
  onWait: () => void,
): Promise<Progress> {
  if ("index" in step) await changeIndex(client, step);
  const began = performance.now();
  const reached = await patiently(client, onWait, async () => {
    if (step.kind === "brief") await alter(client, step);
    const lastKey = step.kind === "batches" ? await runBatch(client, step, from.lastKey) : null;
    const to = { version: from.version, stepsDone: from.stepsDone + (lastKey ? 0 : 1), lastKey };
    await advance(client, from, to);
    return to;
  });
  // A backfill rests for as long as it has worked.
  if (reached.lastKey) await sleep(Math.min(performance.now() - began, 2 * SECOND));
  return reached;
}

export async function applyOnline(
  client: pg.Client,
  { name, statements, needs }: Migration,
  version: number,
  say: Say,
): Promise<void> {
  say(`Applying the migration ${name}. Servers that are running go on serving.`);
  const onWait = (): void =>
    say(`${name} is waiting for another transaction to let go of a table or a row.`);
  // An index is built outside a transaction, where a setting would reach a pooler's other clients.
  if (!(await peerOf(client)).isPooler)
    await client.query("set statement_timeout = 0; set lock_timeout = 0");
  const steps = statements.flatMap(stepsOf);
  let progress = await beginVersion(client, version, needs);
  for (let step = steps[progress.stepsDone]; step; step = steps[progress.stepsDone])
    progress = await takeStep(client, step, progress, onWait);
  await completeVersion(client, version);
}
