import { existsSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { loadConfig } from "@/lib/config";
import { UsageError } from "@/lib/usage-error";
import { backUp, FILES, restore } from "../backups";
import { databaseFile, withData } from "../data-folder";
import { print } from "../print";

export async function backupCommand(file: string): Promise<void> {
  const config = loadConfig();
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
  const config = loadConfig();
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`There is no file ${file}.`);
  const kept = await restore(config, file);
  await print(`Restored ${file}.\n${kept ? `What it replaced is in ${kept}.\n` : ""}`);
}
