/** The settings that Gatehouse's statements run with. */
import { MINUTE, SECOND } from "@/lib/platform/time";
import { LOCK_PATIENCE } from "./locking";

export type Use = "write" | "read" | "longRead";

const COMMON = [
  `lock_timeout = '${LOCK_PATIENCE}ms'`,
  // A process that freezes inside a transaction loses its locks before the others give up on them.
  "idle_in_transaction_session_timeout = '8s'",
  "statement_timeout = '10min'",
  "jit = off",
];

const SETTINGS: Record<Use, string[]> = {
  read: COMMON,
  longRead: COMMON,
  // A statement keeps the plan that it got while its table was small, until the table is next analysed.
  // Reading all of a table that grows meanwhile, as in an import, would keep other writes waiting.
  write: [...COMMON, "enable_seqscan = off"],
};

/** PostgreSQL's own timeouts can't end the wait for a session that hangs while the others still answer. */
export const ANSWER_WITHIN: Record<Use, number> = {
  read: 30 * SECOND,
  longRead: 11 * MINUTE,
  write: 11 * MINUTE,
};

/** A `local` one ends with its transaction, so it never reaches a pooler's other clients. */
type Scope = "session" | "local";

export const tuning = (use: Use, scope: Scope): string =>
  SETTINGS[use].map((setting) => `set ${scope} ${setting}`).join("; ");

/** An answer must not leave before its commit is on disk, whatever the database's own default is. */
export const durability = (scope: Scope): string =>
  `select set_config('synchronous_commit', 'on', ${scope === "local"}) where current_setting('synchronous_commit') = 'off'`;

/** For one transaction that migrates or copies. */
export const NO_TIMEOUTS = "set local lock_timeout = 0; set local statement_timeout = 0";
