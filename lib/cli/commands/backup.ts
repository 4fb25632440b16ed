import { existsSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { loadConfig, type Config } from "@/lib/platform/config";
import { UsageError } from "@/lib/platform/usage-error";
import { backUp, FILES, restore } from "@/lib/server/backups";
import { databaseFile } from "@/lib/server/data-folder";
import { withData } from "@/lib/server/store";
import { print } from "../print";

function loadForSqlite(advice: string): Config {
  const config = loadConfig();
  if (!config.databaseUrl) return config;
  throw new UsageError(
    `DATABASE_URL or DATABASE_HOST is set, so the data is in PostgreSQL, which has its own tools. ${advice} See docs/deploy.md.`,
  );
}

export async function backupCommand(file: string): Promise<void> {
  const config = loadForSqlite(
    `Back it up with \`pg_dump --format custom --file ${file} "$DATABASE_URL"\`.`,
  );
  const folder = path.dirname(file);
  if (!existsSync(databaseFile(config.dataDir))) await withData(config, () => Promise.resolve());
  if (!existsSync(folder)) throw new UsageError(`The folder ${folder} does not exist.`);
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`${file} is a folder. Name a file.`);
  const isOurs = Object.values<string>(FILES).includes(
    path.basename(file).replace(/-(wal|shm)$/, ""),
  );
  if (isOurs && realpathSync(folder) === realpathSync(config.dataDir))
    throw new UsageError(`${file} is one of the data folder's own files. Name another.`);
  await backUp(config.dataDir, path.resolve(file));
  await print(`Wrote ${file}.\n`);
}

export async function restoreCommand(file: string): Promise<void> {
  const config = loadForSqlite(
    `Restore a file of pg_dump's into an empty database with \`pg_restore --single-transaction --no-owner --dbname "$DATABASE_URL" ${file}\`.`,
  );
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`There is no file ${file}.`);
  const kept = await restore(config, file);
  await print(`Restored ${file}.\n${kept ? `What it replaced is in ${kept}.\n` : ""}`);
}
