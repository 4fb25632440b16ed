/** With TEST_DATABASE_URL, each test has a schema of its own there in place of a SQLite file. */
import { randomBytes } from "node:crypto";
import { createRequire } from "node:module";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { getTableColumns, getTableName } from "drizzle-orm";
import { types } from "@/db/postgres/values";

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

export function newSchema(server = SERVER) {
  const name = `test_${randomBytes(6).toString("hex")}`;
  query(`create schema ${name}`, server);
  return {
    name,
    url: `${server}?options=${encodeURIComponent(`-c search_path=${name}`)}`,
    /** As near to the order of their making as can be told: our own ids sort in it. */
    rows(table) {
      const columns = Object.entries(getTableColumns(table));
      const byId = "id" in table && !["subscriptions", "invoices"].includes(getTableName(table));
      const order = byId ? "id" : "createdAt" in table ? "created_at, ctid" : "ctid";
      const list = columns.map(([, column]) => `"${column.name}"`);
      return query(
        `select ${list} from ${name}."${getTableName(table)}" order by ${order}`,
        server,
      ).map((row) =>
        Object.fromEntries(
          columns.map(([field, column], n) => [
            field,
            row[n] === null ? null : column.mapFromDriverValue(row[n]),
          ]),
        ),
      );
    },
  };
}
