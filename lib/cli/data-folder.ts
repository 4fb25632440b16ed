import {
  accessSync,
  constants,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { openDatabase, type Database, type Tx } from "@/db/connection";
import { claimMeta, getMeta } from "@/db/meta";
import { addPolicy } from "@/db/policies";
import type { Config } from "@/lib/config";
import { messageOf } from "@/lib/errors";
import { newSecret } from "@/lib/ids";
import { DEFAULT_POLICY, withScanMode } from "@/lib/risk/policy";
import { UsageError } from "@/lib/usage-error";
import type { Mode } from "@/lib/words";
import { backUp, FILES, stamp } from "./backups";

const KEY_OF: Record<Mode, string> = {
  demo: "unset STRIPE_SECRET_KEY",
  sandbox: "set a test STRIPE_SECRET_KEY",
  live: "set a live STRIPE_SECRET_KEY",
};

function prepareFolder(dataDir: string): void {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    accessSync(dataDir, constants.W_OK);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new UsageError(
      `DATA_DIR must be a folder that can be written to, and ${dataDir} is not (${code}).`,
      { cause },
    );
  }
}

/** The first run on a real account must hurt nobody, so there scans begin in monitor mode. */
async function addFirstPolicy(tx: Tx, mode: Mode): Promise<void> {
  // A database from before there were policies has its admin's choice here.
  const chosen = await getMeta(tx, "enforcement");
  const policy = withScanMode(DEFAULT_POLICY, chosen === null ? mode !== "live" : chosen === "on");
  await addPolicy(tx, {
    version: 1,
    policy,
    author: "Gatehouse",
    note: "The defaults.",
    createdAt: Date.now(),
  });
}

export const databaseFile = (dataDir: string): string => path.join(dataDir, FILES.database);

async function backUpBeforeUpgrade(dataDir: string, version: number): Promise<void> {
  const file = path.join(dataDir, "backups", `schema-${version}-${stamp()}.db`);
  process.stderr.write(`Upgrading the database. Its backup goes to ${file}.\n`);
  mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
  await backUp(dataDir, file);
}

/** Opens the data folder's database, which must be of this mode: a simulated id must never reach Stripe. */
export async function openData({ dataDir, mode }: Config): Promise<Database> {
  prepareFolder(dataDir);
  const file = databaseFile(dataDir);
  // Made here so that only its owner can read it. SQLite gives its other files the same rights.
  writeFileSync(file, "", { flag: "a", mode: 0o600 });
  const db = await openDatabase(file, (version) => backUpBeforeUpgrade(dataDir, version)).catch(
    (cause: unknown) => {
      if (cause instanceof UsageError) throw cause;
      throw new Error(`Could not open ${file}: ${messageOf(cause)}`, { cause });
    },
  );
  await db.write((tx) => claimMeta(tx, "mode", mode));
  const stored = (await getMeta(db.read, "mode")) as Mode;
  if (stored === mode) {
    await db.write((tx) => addFirstPolicy(tx, mode));
    return db;
  }
  await db.close();
  throw new UsageError(
    `DATA_DIR (${dataDir}) holds ${stored} data, but the settings ask for ${mode} mode. ` +
      `Set DATA_DIR to a new folder, or ${KEY_OF[stored]}.`,
  );
}

/** For a command that needs the database and nothing else. */
export async function withData<T>(config: Config, work: (db: Database) => Promise<T>): Promise<T> {
  const db = await openData(config);
  return work(db).finally(() => db.close());
}

/** AUTH_SECRET, or else one that is made once and kept in the data folder. */
export function loadSecret({ authSecret, dataDir }: Config): string {
  if (authSecret) return authSecret;
  const file = path.join(dataDir, FILES.secret);
  if (!existsSync(file)) {
    // Linked into place whole: of two commands that start together, one wins and both read it.
    const draft = `${file}.${process.pid}`;
    writeFileSync(draft, newSecret(), { mode: 0o600, flush: true });
    try {
      linkSync(draft, file);
    } catch (error) {
      if (!existsSync(file)) throw error;
    } finally {
      rmSync(draft);
    }
  }
  const secret = readFileSync(file, "utf8").trim();
  if (secret.length >= 32) return secret;
  throw new UsageError(`${file} is damaged. Restore it, or delete it, which logs everyone out.`);
}
