/** A reader on a thread of its own. However long its queries take, logins don't wait for them. */
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { drizzle } from "drizzle-orm/sqlite-proxy";
import type { Reader } from "../connection";

const THREAD = `
  const { parentPort, workerData } = require("node:worker_threads");
  const db = new (require(workerData.driver))(workerData.file, { timeout: 5000 });
  db.pragma("query_only = ON");
  parentPort.on("message", (query) => {
    if (!query) return db.close(), parentPort.close();
    try {
      parentPort.postMessage({ rows: db.prepare(query.sql).raw().all(query.params) });
    } catch (error) {
      parentPort.postMessage({ error: error.message });
    }
  });`;

type Reply = { rows: unknown[] } | { error: string };

export type Ask = (sql: string, params: unknown[]) => Promise<{ rows: unknown[] }>;

export function openLongReader(file: string): { reader: Reader; ask: Ask; close(): Promise<void> } {
  let thread: Worker | null = null;
  // The thread answers in the order that it was asked.
  const asked: ((reply: Reply) => void)[] = [];

  function start(): Worker {
    const driver = createRequire(import.meta.url).resolve("better-sqlite3");
    let error = "The database's reader ended.";
    return new Worker(THREAD, { eval: true, execArgv: [], workerData: { driver, file } })
      .on("message", (reply: Reply) => asked.shift()?.(reply))
      .on("error", (cause) => (error = cause.message))
      .on("exit", () => {
        thread = null;
        for (const answer of asked.splice(0)) answer({ error });
      });
  }

  const ask: Ask = async (sql, params) => {
    const reply = await new Promise<Reply>((resolve) => {
      (thread ??= start()).postMessage({ sql, params });
      asked.push(resolve);
    });
    if ("error" in reply) throw new Error(reply.error);
    return reply;
  };
  return {
    // It builds the same queries, and every query function awaits its result.
    reader: drizzle(ask) as unknown as Reader,
    ask,
    close: () =>
      new Promise((resolve) =>
        thread ? thread.once("exit", () => resolve()).postMessage(null) : resolve(),
      ),
  };
}
