import { importFile, type Imported } from "@/lib/import/import";
import { loadConfig } from "@/lib/platform/config";
import type { TimeOptions } from "@/lib/platform/csv/times";
import { plural } from "@/lib/risk/phrases";
import { withRuntime } from "@/lib/server/runtime";
import { collectGarbageSooner, ranWithMoreHeap } from "../more-heap";
import { Omissions } from "../omissions";
import { print } from "../print";
import { ProgressLine } from "../progress";

function summaryOf(imported: Imported, conflicts: number): string[] {
  const { rows, accounts, completed, attempts, erased, old, future, joinedRings } = imported;
  const ifAny = (n: number, noun: string, text: string): string[] =>
    n > 0 ? [`${plural(n, noun)} ${text}.`] : [];
  return [
    `Added ${plural(accounts, "account")} and ${plural(attempts, "attempt")}.`,
    ...ifAny(
      completed,
      "known account",
      "gained an external_id or a Customer, or took over a scan's",
    ),
    ...ifAny(rows - attempts - erased, "attempt", "in the file added nothing new"),
    ...ifAny(erased, "attempt", "of erased users stayed out"),
    ...ifAny(
      old,
      "attempt",
      "from before RETENTION_DAYS kept no address, user agent or fingerprint",
    ),
    ...ifAny(future, "attempt", "had a time in the future, which a wrong time zone can cause"),
    ...ifAny(conflicts, "Customer", "could not be stored; standard error names the lines"),
    ...ifAny(joinedRings, "account", "joined a ring. Review the rings under Cases"),
  ];
}

export async function importCommand(file: string, times: TimeOptions): Promise<void> {
  const config = loadConfig();
  if (await ranWithMoreHeap(file)) return;
  collectGarbageSooner();
  const progress = new ProgressLine(process.stderr);
  const omissions = new Omissions();
  // A user with many rows is stored in parts, and each part meets the same conflict.
  const conflicts = new Set<string>();
  await withRuntime(config, async ({ services }) => {
    const imported = await importFile(services, file, {
      ...times,
      onProgress: (...state) => progress.show(...state),
      onOmission: omissions.add,
      onConflict(line, text) {
        const conflict = `Line ${line}: ${text}\n`;
        if (conflicts.has(conflict)) return;
        conflicts.add(conflict);
        progress.clear();
        process.stderr.write(conflict);
      },
    }).finally(() => progress.clear());
    await print(`${summaryOf(imported, conflicts.size).join("\n")}\n${omissions.text()}`);
  });
}
