/**
 * Only a server that takes writes is sure to have every row. After a failover the old primary is a standby
 * or read-only, and a connection that is left there would not find what the new one has stored.
 */
import type pg from "pg";

export const STANDBY = "it is a standby, and only the primary takes writes";
export const READ_ONLY = "it is read-only, as an old primary is after a failover";

/** For a pooler, whose sessions may be on different servers. It fails the transaction that it is sent in. */
export const REQUIRE_PRIMARY = `do $$ begin if current_setting('transaction_read_only')::boolean
  then raise read_only_sql_transaction; end if; end $$`;

/** For a direct connection. PostgreSQL sends this news unasked, before it ends its next answer. */
export function onReadOnly({ connection }: pg.PoolClient, listener: () => void): void {
  connection.on("parameterStatus", (news: { parameterName: string; parameterValue: string }) => {
    if (news.parameterName === "default_transaction_read_only" && news.parameterValue === "on")
      listener();
  });
}
