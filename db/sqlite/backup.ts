/**
 * A backup is a SQLite file that any tool can open. After its last page come the data folder's other
 * files, and a checksum of all of it.
 */
import { createHash } from "node:crypto";
import {
  appendFileSync,
  closeSync,
  createReadStream,
  fsyncSync,
  openSync,
  readSync,
  statSync,
  writeFileSync,
} from "node:fs";
import Sqlite from "better-sqlite3";
import { z } from "zod";
import { versionOf, whyUnusable } from "./migrate";

const HEADER = "SQLite format 3\0";
const CHECKSUM_BYTES = 32;

const Companions = z.record(z.string(), z.base64());

function opened<T>(file: string, work: (db: Sqlite.Database) => T): T {
  const db = new Sqlite(file, { fileMustExist: true, timeout: 10_000 });
  try {
    return work(db);
  } finally {
    db.close();
  }
}

function withFile<T>(file: string, flags: string, work: (descriptor: number) => T): T {
  const descriptor = openSync(file, flags);
  try {
    return work(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export const flush = (file: string): void => withFile(file, "r+", fsyncSync);

function bytesAt(file: string, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  withFile(file, "r", (descriptor) => readSync(descriptor, bytes, 0, length, position));
  return bytes;
}

async function checksumOf(file: string, length: number): Promise<Buffer> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(file, { end: length - 1 }))
    hash.update(chunk as Buffer);
  return hash.digest();
}

/** A database as of one moment, in memory. For a small one. */
export const snapshotOf = (file: string): Buffer => opened(file, (db) => db.serialize());

/** Copies the database as of one moment, while others go on writing to it. */
export async function writeBackup(
  database: string,
  target: string,
  companions: Record<string, Buffer>,
): Promise<void> {
  writeFileSync(target, "", { mode: 0o600 });
  opened(database, (db) => db.prepare("VACUUM INTO ?").run(target));
  const encoded = Object.entries(companions).map(([name, bytes]) => [
    name,
    bytes.toString("base64"),
  ]);
  appendFileSync(target, JSON.stringify(Object.fromEntries(encoded)));
  appendFileSync(target, await checksumOf(target, statSync(target).size), { flush: true });
}

/** Checks a backup's bytes. Returns how many of them are the database, and the files that follow it. */
export async function readBackup(
  file: string,
): Promise<{ length: number; companions: Record<string, Buffer> }> {
  const { size } = statSync(file);
  const header = bytesAt(file, 0, 32);
  if (!header.toString("latin1").startsWith(HEADER)) throw new Error("It is not a SQLite file.");
  const pageSize = header.readUInt16BE(16);
  const length = header.readUInt32BE(28) * (pageSize === 1 ? 65_536 : pageSize);
  // A plain copy of gatehouse.db has nothing after its pages.
  if (size === length) return { length, companions: {} };
  const end = size - CHECKSUM_BYTES;
  if (end <= length) throw new Error("It is cut short.");
  if (!bytesAt(file, end, CHECKSUM_BYTES).equals(await checksumOf(file, end)))
    throw new Error("Its checksum is wrong.");
  const encoded = Companions.parse(JSON.parse(bytesAt(file, length, end - length).toString()));
  return {
    length,
    companions: Object.fromEntries(
      Object.entries(encoded).map(([name, text]) => [name, Buffer.from(text, "base64")]),
    ),
  };
}

/** Checks that the file is a whole database of ours that this release can open, and returns its mode. */
export function inspectDatabase(file: string): string {
  return opened(file, (db) => {
    const verdict = String(db.pragma("integrity_check(1)", { simple: true }));
    if (verdict !== "ok") throw new Error(`It is damaged: ${verdict}`);
    const why = whyUnusable(db);
    if (why) throw new Error(`It ${why}`);
    const mode =
      versionOf(db) > 0 && db.prepare("select value from meta where key = 'mode'").pluck().get();
    if (typeof mode !== "string") throw new Error("It is not a database of Gatehouse's.");
    return mode;
  });
}

/** Whether any process has the database open. Asking also folds its write-ahead log into it. */
export function isInUse(file: string): boolean {
  const db = new Sqlite(file, { timeout: 200 });
  try {
    db.pragma("locking_mode = EXCLUSIVE");
    db.exec("BEGIN EXCLUSIVE; COMMIT");
    return false;
  } catch (error) {
    // Any other error is damage, which is the usual reason to restore.
    return error instanceof Sqlite.SqliteError && /^SQLITE_(BUSY|LOCKED)/.test(error.code);
  } finally {
    db.close();
  }
}
