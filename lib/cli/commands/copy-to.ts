import { existsSync } from "node:fs";
import path from "node:path";
import type { Reader } from "@/db/connection";
import { copyToPostgres } from "@/db/postgres/copy";
import { nameOf } from "@/db/postgres/session";
import { listOperators } from "@/db/queries/operators/operators";
import { withSnapshot } from "@/db/sqlite/snapshot";
import { checkOf } from "@/lib/auth/signing";
import { parseCopyConfig, type Config } from "@/lib/platform/config";
import { readEnvironment } from "@/lib/platform/settings/environment";
import { UsageError } from "@/lib/platform/usage-error";
import { FILES } from "@/lib/server/backups";
import { databaseFile, loadSecret } from "@/lib/server/data-folder";
import { print } from "../print";
import { ProgressLine } from "../progress";

const IN_USE =
  "Gatehouse seems to be running on this data folder, and what it stores from now on is not in the copy. " +
  "To move for good, stop it and copy again, into an empty database.\n";

/** What to say of AUTH_SECRET, and the secret that the target is to insist on, if any. */
async function planSecret(
  config: Config,
  source: Reader,
): Promise<{ advice: string; required: string | null }> {
  const { authSecret, dataDir } = config;
  const file = path.join(dataDir, FILES.secret);
  const generated = existsSync(file) ? loadSecret({ ...config, authSecret: null }) : null;
  if (!generated || generated === authSecret)
    return {
      advice: authSecret ? "keep AUTH_SECRET as it is" : "set AUTH_SECRET",
      required: authSecret,
    };
  const advice = `set AUTH_SECRET to the text in ${file}, on which sessions, devices and second factors depend`;
  if (authSecret)
    return {
      advice: `${advice}, unless Gatehouse has been running with the one that is set now`,
      required: null,
    };
  // Another secret only logs everyone out, unless it would void an operator's second factor.
  const hasTotp = (await listOperators(source)).some((operator) => operator.hasTotp);
  return { advice, required: hasTotp ? generated : null };
}

export async function copyToCommand(written: string): Promise<void> {
  const { config, target: url, warnings } = parseCopyConfig(readEnvironment(), written);
  const { dataDir } = config;
  if (!existsSync(databaseFile(dataDir)))
    throw new UsageError(
      `There is nothing to copy: DATA_DIR (${dataDir}) has no ${FILES.database}. A new installation needs only DATABASE_URL.`,
    );
  for (const warning of warnings) process.stderr.write(`${warning}\n`);
  const progress = new ProgressLine(process.stderr);

  await withSnapshot(databaseFile(dataDir), async (snapshot) => {
    const { advice, required } = await planSecret(config, snapshot.read);
    const counts = await copyToPostgres(snapshot.connection, url, {
      secretCheck: required && checkOf(required),
      onProgress: (step, done, total) =>
        progress.show(step === "copy" ? "Copied" : "Verified", done, total),
    }).finally(() => progress.clear());

    const lines = [...counts].map(
      ([name, rows]) => `${rows.toLocaleString("en-US").padStart(12)}  ${name}\n`,
    );
    await print(
      `${lines.join("")}Copied to ${nameOf(url)}, and verified every table.\n` +
        `On every server and worker, set DATABASE_URL, and ${advice}.\n`,
    );
    if (snapshot.isInUse()) process.stderr.write(IN_USE);
  });
}
