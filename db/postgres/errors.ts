import pg from "pg";
import { AfterRollback, messageOf, StoreError } from "@/lib/platform/errors";

export const UNREACHABLE = "PostgreSQL can't be reached.";
export const UNWRITABLE = "The database can't be written to.";
const LOCKED = "The database is locked by another process.";
const LOCK_STATES = ["55P03", "40"];

/** By the start of the SQLSTATE. */
const STORE_ERRORS = [
  ["53100", "The database's disk is full."],
  ["53", "PostgreSQL has run out of connections or memory."],
  ...LOCK_STATES.map((start) => [start, LOCKED] as const),
  ["25006", UNWRITABLE],
  ["58", "The database's disk gave an error."],
  ["57014", "PostgreSQL cancelled a query."],
  ["57", UNREACHABLE],
  ["08", UNREACHABLE],
  ["25P03", UNREACHABLE],
] as const;

/** Takes what the driver threw, and makes a StoreError of it unless the query was at fault. */
export function classify(cause: Error): Error {
  if (cause instanceof pg.DatabaseError && cause.code === "25P02")
    return new AfterRollback(cause.message);
  const message =
    cause instanceof pg.DatabaseError
      ? STORE_ERRORS.find(([start]) => cause.code?.startsWith(start))?.[1]
      : UNREACHABLE;
  return message ? new StoreError(message, { cause }) : cause;
}

/** Whether another process's lock stopped the statement. Takes what `classify` made. */
export function isLocked(error: unknown): boolean {
  const cause = error instanceof Error && error.cause;
  return (
    cause instanceof pg.DatabaseError && LOCK_STATES.some((start) => cause.code?.startsWith(start))
  );
}

/** Whether PostgreSQL ended the transaction so that another could go on. Takes what `classify` made. */
export const isDeadlock = (error: unknown): boolean =>
  error instanceof Error && error.cause instanceof pg.DatabaseError && error.cause.code === "40P01";

/** Why a connection could not be made. Node gives no message when each of a host's addresses has failed. */
export const causeOf = (error: unknown): string =>
  messageOf(error instanceof AggregateError ? error.errors[0] : error);
