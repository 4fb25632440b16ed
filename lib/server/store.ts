/** Opens the store that the settings name, and checks that it is theirs. */
import type { Database, Tx } from "@/db/connection";
import { lock, WHOLE_STORE } from "@/db/locks";
import { openPostgres } from "@/db/postgres/open";
import { addPolicy } from "@/db/queries/evidence/policies";
import { claimMeta, getMeta } from "@/db/queries/system/meta";
import { rekeyEmails } from "@/db/queries/upkeep/email-keys";
import { checkOf } from "@/lib/auth/signing";
import { keyOfEntry } from "@/lib/evidence/lists/match";
import type { Config } from "@/lib/platform/config";
import type { Mode } from "@/lib/platform/modes";
import { UsageError } from "@/lib/platform/usage-error";
import { DEFAULT_POLICY, withScanMode } from "@/lib/risk/policy";
import { openFolder } from "./data-folder";
import { createLog } from "./log";

const KEY_OF: Record<Mode, string> = {
  demo: "unset STRIPE_SECRET_KEY",
  sandbox: "set a test STRIPE_SECRET_KEY",
  live: "set a live STRIPE_SECRET_KEY",
};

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

/** A simulated id must never reach Stripe. */
async function checkMode(tx: Tx, { dataDir, databaseUrl, mode }: Config): Promise<void> {
  await claimMeta(tx, "mode", mode);
  const stored = (await getMeta(tx, "mode")) as Mode;
  if (stored === mode) return;
  const [store, fix] = databaseUrl
    ? ["DATABASE_URL's database", "Set DATABASE_URL to a new database"]
    : [`DATA_DIR (${dataDir})`, "Set DATA_DIR to a new folder"];
  throw new UsageError(
    `${store} holds ${stored} data, but the settings ask for ${mode} mode. ${fix}, or ${KEY_OF[stored]}.`,
  );
}

/** A server with another secret would refuse the others' cookies and codes, and mail codes that they refuse. */
async function checkSecret(tx: Tx, secret: string): Promise<void> {
  await claimMeta(tx, "secret_check", checkOf(secret));
  if ((await getMeta(tx, "secret_check")) === checkOf(secret)) return;
  throw new UsageError(
    "AUTH_SECRET differs from the one that this database is used with. Give every server and worker the same one, with any quotes that it has had. " +
      "To replace it on purpose, see docs/deploy.md.",
  );
}

/** Part of the one upgrade for which every server is stopped, so no login waits for its lock. */
async function upgradeEmailKeys(db: Database): Promise<void> {
  if ((await getMeta(db.read, "email_keys")) !== null) return;
  await db.write(async (tx) => {
    if (await claimMeta(tx, "email_keys", "2")) await rekeyEmails(tx, keyOfEntry);
  }, WHOLE_STORE);
}

function logOutage(cause: string | null): void {
  if (cause === null) createLog().info("PostgreSQL is back");
  else createLog().error(`PostgreSQL can't be reached: ${cause}`);
}

export async function openData(config: Config): Promise<Database> {
  const { databaseUrl, dataDir, authSecret, mode } = config;
  const db = await (databaseUrl ? openPostgres(databaseUrl, logOutage) : openFolder(dataDir));
  try {
    await db.write(
      async (tx) => {
        await checkMode(tx, config);
        if (databaseUrl && authSecret) await checkSecret(tx, authSecret);
        await addFirstPolicy(tx, mode);
      },
      [lock.row("open")],
    );
    await upgradeEmailKeys(db);
    return db;
  } catch (error) {
    await db.close();
    throw error;
  }
}

/** For a command that needs the database and nothing else. */
export async function withData<T>(config: Config, work: (db: Database) => Promise<T>): Promise<T> {
  const db = await openData(config);
  return work(db).finally(() => db.close());
}
