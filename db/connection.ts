/** What the query functions know of a store. db/sqlite and db/postgres each open one. */
import type { SQL } from "drizzle-orm";
import type { BetterSQLite3Database } from "drizzle-orm/better-sqlite3";

export type Reader = Pick<BetterSQLite3Database, "select" | "selectDistinct">;

/** Names what a write reads and then changes. Writes that share a name take turns. */
export type Lock = string;

export type WholeStore = "whole store";

/** All that differs between the stores. With SQLite's one writer, none of it has anything to do. */
export interface Locking {
  /**
   * Adds to the locks that the write named. It never waits: if another
   * write has one, this one is rolled back and begins again with them all.
   */
  add(locks: Lock[]): Promise<void>;
  /** How many locks the write has by now. */
  count(): number;
  /** Waits for locks that no write names or adds, with which a query function guards its own rows. */
  acquire(locks: Lock[]): Promise<void>;
  /** Has the select lock its rows. It waits for one that another write holds, or skips it. */
  rows<Select>(select: Select, whenLocked: "wait" | "skip"): Select;
  /** A number that no other running transaction has. */
  lane: SQL;
}

/** Only `Database.write` makes one, so whatever takes a Tx commits with its caller or not at all. */
export type Tx = Reader &
  Pick<BetterSQLite3Database, "insert" | "update" | "delete"> & { locking: Locking };

export interface WriteError {
  at: number;
  message: string;
}

export interface WriteOptions {
  repeatable?: boolean;
}

export interface Database {
  /** Sees committed rows only. Its queries take turns with those of logins, so each must be a short one. */
  read: Reader;
  /** The same, for queries that may be long. */
  longRead: Reader;
  /**
   * One transaction, which runs beside those that have other locks. Its work must do nothing but its own
   * queries, since it may be rolled back and run again. If it is `repeatable` it may share a transaction.
   */
  write<T>(
    work: (tx: Tx) => Promise<T>,
    locks: Lock[] | WholeStore,
    options?: WriteOptions,
  ): Promise<T>;
  /** The last write that the store itself refused. */
  lastWriteError(): WriteError | null;
  /** Why the store can't be reached, for as long as it can't. */
  outage(): string | null;
  close(): Promise<void>;
}
