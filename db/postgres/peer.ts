/** How a connection is made, and what is found at its other end. */
import type pg from "pg";
import { SECOND } from "@/lib/platform/time";
import { only } from "../rows";
import { READ_ONLY, STANDBY } from "./primary";
import { types } from "./values";

/** The driver knows nothing of some options that hosts put in their URLs. */
export const optionOf = (url: string, name: string): string | null =>
  new URLSearchParams(/\?([^#]*)/.exec(url)?.[1]).get(name);

export const settingsOf = (url: string): pg.ClientConfig => ({
  connectionString: url,
  enableChannelBinding: ["require", "prefer"].includes(optionOf(url, "channel_binding") ?? ""),
  fallback_application_name: "gatehouse",
  connectionTimeoutMillis: 10 * SECOND,
  keepAlive: true,
  keepAliveInitialDelayMillis: 10 * SECOND,
  types,
});

export interface Peer {
  isPooler: boolean;
  /** Null if it is the primary. */
  whyUnusable: string | null;
}

export async function peerOf(client: pg.ClientBase): Promise<Peer> {
  const { rows } = await client.query<{ pid: number; standby: boolean; read_only: boolean }>(
    "select pg_backend_pid() as pid, pg_is_in_recovery() as standby, current_setting('transaction_read_only')::boolean as read_only",
  );
  const { pid, standby, read_only } = only(rows);
  // PostgreSQL greets a client with the id of its process. A pooler has no one process to name, and makes an id up.
  const isDirect = "processID" in client && client.processID === pid;
  return { isPooler: !isDirect, whyUnusable: standby ? STANDBY : read_only ? READ_ONLY : null };
}
