/** Stores a file's users and attempts. Every step adds only what is missing, so it can be run again at any point. */
import { lock } from "@/db/locks";
import { claimMeta, setMeta } from "@/db/queries/system/meta";
import { rewindRetention } from "@/db/queries/upkeep/retention";
import { readReplayFile, type ReadOptions } from "@/lib/evidence/replay/read";
import type { FileRow } from "@/lib/evidence/replay/row";
import { locksOfNames } from "@/lib/gate/api-account";
import { Problems } from "@/lib/platform/csv/file-error";
import { DAY } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import { placeUsers, type AccountCounts } from "./accounts";
import { drafting, storeAttempts, type Drafted } from "./attempts";
import { Commits } from "./commits";
import { findRings, type OnProgress, type Period } from "./rings";
import { usersIn, type OnConflict } from "./users";

/** As in the API. */
const ID_AT_MOST = 255;

export interface Imported extends AccountCounts {
  rows: number;
  attempts: number;
  /** Rows from before RETENTION_DAYS, and rows from after now. */
  old: number;
  future: number;
  joinedRings: number;
}

export interface ImportOptions extends Omit<ReadOptions, "onProgress"> {
  onProgress: OnProgress;
  onConflict: OnConflict;
}

function refuseLongIds(rows: Iterable<FileRow>): void {
  const problems = new Problems();
  function check(line: number, name: string, id: string | null): void {
    if (id && id.length > ID_AT_MOST)
      problems.add(line, `The ${name} is longer than the limit of ${ID_AT_MOST} characters.`);
  }
  for (const { line, deviceId, externalId, customer } of rows) {
    check(line, "device_id", deviceId);
    check(line, "external_id", externalId);
    check(line, "customer", customer);
  }
  if (problems.any) throw problems.toError();
}

/** A function of its own, so that the rows are freed before the rules need their memory. */
async function storeFile(
  services: Services,
  file: string,
  { onProgress, onConflict, ...options }: ImportOptions,
): Promise<Omit<Imported, "joinedRings"> & Period> {
  const { config, now } = services;
  const rows = await readReplayFile(file, { ...options, onProgress: (n) => onProgress("Read", n) });
  refuseLongIds(rows);
  const began = now();
  const keptFrom = config.retentionDays > 0 ? began - config.retentionDays * DAY : 0;
  const counts = { accounts: 0, completed: 0, erased: 0, attempts: 0 };

  const commits = new Commits<Drafted>(services, (user) => user.rows.length, locksOfNames);
  const drafted = drafting(services, usersIn(rows, onConflict), keptFrom);
  const results = commits.of(drafted, async (tx, users) => {
    const { placed, ...accounts } = await placeUsers(services, tx, users);
    const attempts = await storeAttempts(tx, placed);
    if (attempts > 0) await rewindRetention(tx, keptFrom);
    return { ...accounts, attempts, users };
  });
  let done = 0;
  for await (const result of results) {
    for (const { line, conflict } of result.conflicts) onConflict(line, conflict);
    for (const count of ["accounts", "completed", "erased", "attempts"] as const)
      counts[count] += result[count];
    for (const user of result.users) done += user.rows.length;
    onProgress("Stored", done, rows.length);
  }
  const times = rows.times();
  return {
    ...counts,
    rows: rows.length,
    old: times.filter((time) => time < keptFrom).length,
    future: times.filter((time) => time > began).length,
    from: times.reduce((first, time) => Math.min(first, time), Infinity),
    to: times.reduce((last, time) => Math.max(last, time), 0),
  };
}

export async function importFile(
  given: Services,
  file: string,
  options: ImportOptions,
): Promise<Imported> {
  const services: Services = { ...given, silent: true };
  const { from, to, ...stored } = await storeFile(services, file, options);
  if (stored.rows === 0) return { ...stored, joinedRings: 0 };
  const joinedRings = await findRings(services, { from, to }, options.onProgress);
  const hasChanged = stored.accounts + stored.completed + stored.attempts + joinedRings > 0;
  const mark = hasChanged ? setMeta : claimMeta;
  await services.db.write(
    async (tx) => void (await mark(tx, "imported_at", String(services.now()))),
    [lock.row("imported_at")],
  );
  return { ...stored, joinedRings };
}
