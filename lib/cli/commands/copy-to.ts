import { existsSync } from "node:fs";
import path from "node:path";
import { listOperators } from "@/db/operators";
import { copyToPostgres } from "@/db/postgres/copy";
import { nameOf } from "@/db/postgres/session";
import { withSnapshot } from "@/db/sqlite/snapshot";
import { checkOf } from "@/lib/auth/signing";
import { DATABASE_URL_FIX, isDatabaseUrl, loadConfig } from "@/lib/config";
import { UsageError } from "@/lib/usage-error";
import { FILES } from "../backups";
import { databaseFile, loadSecret } from "../data-folder";
import { print } from "../print";
import { ProgressLine } from "../progress";

const IN_USE =
  "Gatehouse seems to be running on this data folder, and what it stores from now on is not in the copy. " +
  "To move for good, stop it and copy again, into an empty database.\n";

export async function copyToCommand(url: string): Promise<void> {
  if (!isDatabaseUrl(url)) throw new UsageError(`The URL ${DATABASE_URL_FIX}`);
  // The source is the data folder, even where the settings name the new database already.
  const config = loadConfig(undefined, { DATABASE_URL: "" });
  const { dataDir, authSecret } = config;
  if (!existsSync(databaseFile(dataDir)))
    throw new UsageError(
      `There is nothing to copy: DATA_DIR (${dataDir}) has no ${FILES.database}. A new installation needs only DATABASE_URL.`,
    );
  const secretFile = path.join(dataDir, FILES.secret);
  const secret = authSecret ?? (existsSync(secretFile) ? loadSecret(config) : null);
  const progress = new ProgressLine(process.stderr);

  await withSnapshot(databaseFile(dataDir), async (snapshot) => {
    // A new secret in place of a generated one only logs everyone out, unless second factors hang on it.
    const mustStay =
      authSecret !== null || (await listOperators(snapshot.read)).some(({ hasTotp }) => hasTotp);
    const counts = await copyToPostgres(snapshot.connection, url, {
      secretCheck: secret && mustStay ? checkOf(secret) : null,
      onProgress: (...step) => progress.show(...step),
    }).finally(() => progress.clear());

    const lines = [...counts].map(
      ([name, rows]) => `${rows.toLocaleString("en-US").padStart(12)}  ${name}\n`,
    );
    const which = authSecret
      ? "keep AUTH_SECRET as it is"
      : secret
        ? `set AUTH_SECRET to the text in ${secretFile}, on which sessions, devices and second factors depend`
        : "set AUTH_SECRET";
    await print(
      `${lines.join("")}Copied to ${nameOf(url)}, and verified every table.\n` +
        `On every server and worker, set DATABASE_URL, and ${which}.\n`,
    );
    if (snapshot.isInUse()) process.stderr.write(IN_USE);
  });
}
