// A throwaway PostgreSQL cluster on loopback, for the tests and the benchmark.
import { execFile } from "node:child_process";
import { existsSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { daemon, findProgram, newHome } from "./daemon.mjs";
import { freePort } from "./free-port.mjs";

const DEBIAN = "/usr/lib/postgresql";

/** The folder of PostgreSQL's programs: the first on PATH, else Debian's newest. @returns {string} */
function findPostgres() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => +b - +a) : [];
  const found = findProgram(
    ["initdb", "postgres", "pg_basebackup"],
    versions.map((version) => path.join(DEBIAN, version, "bin")),
  );
  if (found) return found;
  throw new Error("PostgreSQL 15 or later is needed. Install it, or put its `initdb` on PATH.");
}

/** What PostgreSQL calls its ways to stop. An immediate one makes no checkpoint, as in a crash. */
const SIGNALS = /** @type {const} */ ({ fast: "SIGINT", immediate: "SIGQUIT" });

/**
 * @typedef {object} Cluster
 * @property {string} url
 * @property {(files: Record<string, string>) => void} write Puts files in its folder, such as `standby.signal`.
 * @property {() => Promise<void>} start
 * @property {(mode?: keyof typeof SIGNALS) => Promise<void>} stop Immediate, unless told otherwise.
 * @property {() => Promise<void>} remove
 */

/**
 * Its settings are otherwise PostgreSQL's defaults, so every commit is durable.
 * @param {{ settings?: Record<string, string>, files?: Record<string, string>, standbyOf?: Cluster, parent?: string }} options
 * @returns {Promise<Cluster>}
 */
export async function startCluster({ settings = {}, files = {}, standbyOf, parent } = {}) {
  const [bin, port] = [findPostgres(), await freePort()];
  const { folder, options, write } = newHome("postgres", parent);
  // A collation like most databases' own, which orders text otherwise than SQLite does.
  const locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=icu", "--icu-locale=en-US"];
  await promisify(execFile)(
    path.join(bin, standbyOf ? "pg_basebackup" : "initdb"),
    ["-D", folder, "--no-sync"].concat(
      standbyOf
        ? ["--dbname", standbyOf.url, "--write-recovery-conf", "--checkpoint=fast"]
        : ["--username=gatehouse", "--auth=trust", ...locale],
    ),
    options,
  );
  write(files);

  const { start, stop } = daemon(
    path.join(bin, "postgres"),
    ["-D", folder, "-h", "127.0.0.1", "-p", String(port), "-k", ""].concat(
      Object.entries(settings).map(([name, value]) => `--${name}=${value}`),
    ),
    options,
    /ready to accept (read-only )?connections/,
  );
  await start();
  return {
    url: `postgres://gatehouse@127.0.0.1:${port}/postgres`,
    write,
    start,
    stop: (mode = "immediate") => stop(SIGNALS[mode]),
    remove: () =>
      stop(SIGNALS.immediate).then(() => rmSync(folder, { recursive: true, force: true })),
  };
}
