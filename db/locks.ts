/** What writes lock. docs/architecture.md says how to choose. */
import type { Lock, Tx, WholeStore } from "./connection";

export const lock = {
  /** The account's row, and every row that belongs to it. */
  account: (id: string): Lock => `account ${id}`,
  /** An email, external id or Customer: no other write gives it to an account. */
  name: (name: string): Lock => `name ${name}`,
  /** The links to a device, mailbox, card or network. */
  key: (key: string): Lock => `key ${key}`,
  /** The ring's row, its verdicts, and which accounts and cases are in it. */
  ring: (id: string): Lock => `ring ${id}`,
  /** The operators, with their sessions and second factors. */
  team: "row team",
  /** The allow and block lists, and which verdict each entry belongs to. */
  lists: "row lists",
  /** Starting, taking and ending a run. */
  runs: "row runs",
  /** Packing, redacting and deleting stored calls, webhooks and the like. */
  archive: "row packs",
  /** One row, or one table, that belongs to no account. */
  row: (...name: string[]): Lock => `row ${name.join(" ")}`,
};

/** For a write whose statements are each safe by themselves, or take their own locks. */
export const NO_LOCK: Lock[] = [];

/** Stops every other write of every process, logins included. Only for an upgrade, a copy of the store and the demo's history. */
export const WHOLE_STORE: WholeStore = "whole store";

/** For a work that may share its transaction. Each further lock that it takes costs it a second try. */
export const REPEATABLE = { repeatable: true };

/**
 * For locks that only a read can name, such as that of a case's account. It reads again after it has taken
 * a lock, since the lock's last holder may have changed the answer. So what it returns is locked and current.
 */
export async function readLocked<Found>(
  tx: Tx,
  read: () => Promise<Found>,
  locksOf: (found: NonNullable<Found>) => Lock[],
): Promise<Found> {
  for (;;) {
    // Counted, since a step that runs beside this one may take the same lock after this read.
    const before = tx.locking.count();
    const found = await read();
    if (!found) return found;
    await tx.locking.add(locksOf(found));
    if (tx.locking.count() === before) return found;
  }
}

/** For `readLocked`: the lock of the account that a row belongs to. */
export const ownerOf = ({ accountId }: { accountId: string }): Lock[] => [lock.account(accountId)];

/** For `readLocked`: the locks of these accounts. */
export const eachAccount = (accounts: { id: string }[]): Lock[] =>
  accounts.map(({ id }) => lock.account(id));
