/** The locks of the writes that are too frequent to run alone. docs/architecture.md says how to choose them. */
import type { Lock } from "./connection";

export const lock = {
  /** The account's row, and every row that belongs to it. */
  account: (id: string): Lock => `account ${id}`,
  /** An email, external id or Customer that a new account is about to take. */
  name: (name: string): Lock => `name ${name}`,
  /** The links to a device, mailbox or network. */
  key: (key: string): Lock => `key ${key}`,
  /** One row, or one table, that belongs to no account. */
  row: (...name: string[]): Lock => `row ${name.join(" ")}`,
};

/** For a write whose statements are each safe by themselves, or take their own locks. */
export const NO_LOCK: Lock[] = [];

/** For a work that does nothing but its queries, so that running it again does no harm. */
export const REPEATABLE = { repeatable: true };
