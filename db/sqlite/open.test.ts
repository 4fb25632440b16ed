import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { getMeta, setMeta } from "../queries/system/meta";
import { openSqlite } from "./open";

function newFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("a write that throws leaves nothing, and was never visible", async () => {
  const db = await openSqlite(path.join(newFolder(), "test.db"));
  let seen;
  const write = db.write(async (tx) => {
    await setMeta(tx, "mode", "live");
    seen = await getMeta(db.read, "mode");
    throw new Error("Halfway");
  });
  await expect(write).rejects.toThrow("Halfway");
  expect([seen, await db.write((tx) => getMeta(tx, "mode"))]).toEqual([null, null]);
  await db.close();
});

test("a write waits for another connection's lock without blocking the process", async () => {
  const file = path.join(newFolder(), "test.db");
  const db = await openSqlite(file);
  const other = new Sqlite(file).exec("BEGIN IMMEDIATE");
  setTimeout(() => other.exec("COMMIT").close(), 200);
  await db.write((tx) => setMeta(tx, "mode", "demo"));
  expect(await getMeta(db.read, "mode")).toBe("demo");
  await db.close();
});

test("a database from a newer release is refused", async () => {
  const file = path.join(newFolder(), "test.db");
  new Sqlite(file).exec("PRAGMA user_version = 999").close();
  await expect(openSqlite(file)).rejects.toThrow(/newer Gatehouse/);
});

test("a commit leaves the checkpoint to another thread, and the WAL then shrinks", async () => {
  const file = path.join(newFolder(), "test.db");
  const db = await openSqlite(file);
  const MB = 2 ** 20;
  await db.write((tx) => setMeta(tx, "mode", "x".repeat(10 * MB)));
  expect(statSync(file).size).toBeLessThan(MB);
  await expect.poll(() => statSync(file).size, { timeout: 20_000 }).toBeGreaterThan(10 * MB);
  // The other thread answers in order, so the checkpoint is over after this.
  await getMeta(db.longRead, "mode");
  await db.write((tx) => setMeta(tx, "imported_at", "1"));
  expect(statSync(`${file}-wal`).size).toBeLessThan(5 * MB);
  await db.close();
});
