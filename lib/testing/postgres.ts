/** With TEST_DATABASE_URL, each test has a database of its own there in place of a SQLite file. */
import { createHash, randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { getTableColumns, getTableName } from "drizzle-orm";
import pg from "pg";
import { migrate } from "@/db/postgres/migrate";
import { types } from "@/db/postgres/values";
import { packageRoot } from "@/lib/platform/package-root";

const SERVER = process.env.TEST_DATABASE_URL;

export const onPostgres = Boolean(SERVER);
export const AUTH_SECRET = "a secret that every server of a test has";

const THREAD = `
  const { workerData: { driver, port, flag } } = require("node:worker_threads");
  const { Pool } = require(driver);
  const pools = {};
  const types = { getTypeParser: () => (text) => text };
  port.on("message", async ({ url, text }) => {
    pools[url] ??= new Pool({ connectionString: url, types }).on("error", () => {});
    port.postMessage(await pools[url].query({ text, rowMode: "array" }).then(
      ({ rows = [], fields = [] }) => ({ rows, kinds: fields.map((field) => field.dataTypeID) }),
      (error) => ({ error: error.message }),
    ));
    Atomics.store(flag, 0, 1);
    Atomics.notify(flag, 0);
  });`;

let line;

/** Waits for a thread to run the query, so that a test reads PostgreSQL as it does SQLite: with no await. */
export function query(text, url = SERVER) {
  if (!line) {
    const { port1, port2 } = new MessageChannel();
    line = { port: port1, flag: new Int32Array(new SharedArrayBuffer(4)) };
    const driver = createRequire(import.meta.url).resolve("pg");
    const workerData = { driver, port: port2, flag: line.flag };
    new Worker(THREAD, { eval: true, execArgv: [], workerData, transferList: [port2] }).unref();
  }
  Atomics.store(line.flag, 0, 0);
  line.port.postMessage({ url, text });
  Atomics.wait(line.flag, 0, 0, 30_000);
  const { rows, kinds, error } = receiveMessageOnPort(line.port).message;
  if (error) throw new Error(error);
  return rows.map((row) => row.map((text, n) => text && types.getTypeParser(kinds[n])(text)));
}

const newName = () => `test_${randomBytes(6).toString("hex")}`;

/** Reads a table as near to the order of its rows' making as can be told: our own ids sort in it. */
const rowsIn = (schema, url) => (table) => {
  const columns = Object.entries(getTableColumns(table));
  const byId = "id" in table && !["subscriptions", "invoices"].includes(getTableName(table));
  const order = byId ? "id" : "createdAt" in table ? "created_at, ctid" : "ctid";
  const list = columns.map(([, column]) => `"${column.name}"`);
  return query(`select ${list} from ${schema}."${getTableName(table)}" order by ${order}`, url).map(
    (row) =>
      Object.fromEntries(
        columns.map(([field, column], n) => [
          field,
          row[n] === null ? null : column.mapFromDriverValue(row[n]),
        ]),
      ),
  );
};

/** An empty one, for a test of what makes the tables. */
export function newSchema(server = SERVER) {
  const name = newName();
  query(`create schema ${name}`, server);
  return {
    name,
    url: `${server}?options=${encodeURIComponent(`-c search_path=${name}`)}`,
    rows: rowsIn(name, server),
  };
}

/** The schema `public` of the database at this URL. */
export const schemaAt = (url) => ({ name: "public", url, rows: rowsIn("public", url) });

async function onServer(text) {
  const client = new pg.Client(SERVER);
  await client.connect();
  return client.query(text).finally(() => client.end());
}

/** Named after the migrations, so a server that outlives a run never offers an old one. */
async function makeTemplate() {
  const folder = path.join(packageRoot, "db", "postgres", "migrations");
  const hash = createHash("sha256");
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".sql")))
    hash.update(readFileSync(path.join(folder, file)));
  const name = `template_${hash.digest("hex").slice(0, 12)}`;
  const isMade = () => query(`select 1 from pg_database where datname = '${name}'`).length > 0;
  if (isMade()) return name;

  const draft = newName();
  await onServer(`create database ${draft}`);
  await migrate(new URL(draft, SERVER).href);
  // A pooler keeps its connection, and a database that has one can't be renamed or copied.
  query(`select pg_terminate_backend(pid) from pg_stat_activity where datname = '${draft}'`);
  await onServer(`alter database ${draft} rename to ${name}`).catch((error) => {
    // Another worker got there first.
    if (!isMade()) throw error;
  });
  return name;
}

let template;

/** One that has its tables already. Copying them takes a quarter of the time that migrating does. */
export async function newDatabase() {
  const name = newName();
  template ??= makeTemplate();
  await onServer(`create database ${name} template ${await template} strategy file_copy`);
  return {
    ...schemaAt(new URL(name, SERVER).href),
    drop: () => onServer(`drop database ${name} with (force)`),
  };
}
