// A throwaway PgBouncer in transaction mode on loopback, for the tests.
import { rmSync } from "node:fs";
import path from "node:path";
import { daemon, findProgram, newHome } from "./daemon.mjs";
import { freePort } from "./free-port.mjs";

/**
 * Stands before every database of the server at `target`, and returns that URL with its own port.
 * @param {string} target
 * @param {{ settings?: Record<string, string | number>, files?: Record<string, string> }} options
 * @returns {Promise<{ url: string, remove: () => Promise<void> }>}
 */
export async function startPooler(target, { settings = {}, files = {} } = {}) {
  const bin = findProgram(["pgbouncer"], ["/usr/sbin"]);
  if (!bin) throw new Error("PgBouncer is needed. Install it, or put `pgbouncer` on PATH.");
  const [url, port] = [new URL(target), await freePort()];
  const { folder, options, write } = newHome("pgbouncer");
  const all = {
    listen_addr: "127.0.0.1",
    listen_port: port,
    unix_socket_dir: "",
    pool_mode: "transaction",
    // Each transaction gets another session than the last, so whatever relies on one fails at once.
    server_round_robin: 1,
    max_client_conn: 500,
    auth_type: "trust",
    auth_file: "users.txt",
    log_connections: 0,
    log_disconnections: 0,
    ...settings,
  };
  write({
    "pgbouncer.ini": [
      "[databases]",
      `* = host=${url.hostname} port=${url.port} user=${url.username}`,
      "[pgbouncer]",
      ...Object.entries(all).map(([name, value]) => `${name} = ${value}`),
    ].join("\n"),
    "users.txt": `"${url.username}" ""\n`,
    ...files,
  });
  const { start, stop } = daemon(
    path.join(bin, "pgbouncer"),
    ["pgbouncer.ini"],
    options,
    /process up/,
  );
  await start();
  url.port = String(port);
  return {
    url: url.href,
    remove: () => stop("SIGKILL").then(() => rmSync(folder, { recursive: true, force: true })),
  };
}
