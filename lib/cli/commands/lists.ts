import { THE_COMMAND } from "@/db/audit";
import { listAllEntries } from "@/db/list-entries";
import { loadConfig } from "@/lib/config";
import type { TimeOptions } from "@/lib/csv/times";
import { CSV_START, csvLines } from "@/lib/csv/write";
import { LIST_HEADER, listLine, readListFile } from "@/lib/lists/file";
import { importEntries } from "@/lib/lists/store";
import { plural } from "@/lib/risk/phrases";
import type { ListName } from "@/lib/words";
import { withData } from "../store";
import { print } from "../print";

export async function importListCommand(
  file: string,
  { list, ...times }: TimeOptions & { list: ListName },
): Promise<void> {
  const config = loadConfig();
  const { rows, otherList } = await readListFile(file, list, times);
  const signature = { author: THE_COMMAND, at: Date.now() };
  const { added, updated, unchanged } = await withData(config, (db) =>
    importEntries(db, list, rows, signature),
  );
  if (otherList > 0)
    process.stderr.write(`Left out ${plural(otherList, "row")} of the other list.\n`);
  await print(`The ${list} list: ${added} added, ${updated} updated, ${unchanged} unchanged.\n`);
}

export async function exportListsCommand({ list }: { list?: ListName }): Promise<void> {
  const entries = await withData(loadConfig(), (db) => listAllEntries(db.read, list));
  const csv = csvLines([LIST_HEADER, ...entries.map(listLine)]);
  // A spreadsheet needs the mark to read anything but ASCII. Scripts are better off without it.
  await print(/[^\0-\x7f]/.test(csv) ? CSV_START + csv : csv);
}
