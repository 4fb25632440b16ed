import { existsSync } from "node:fs";
import { listInForceEntries, type Match } from "@/db/queries/evidence/list-entries";
import { getPolicy } from "@/db/queries/evidence/policies";
import { createLocator } from "@/lib/evidence/location/locator";
import { readReplayFile } from "@/lib/evidence/replay/read";
import { Replay } from "@/lib/evidence/replay/replay";
import { Summary } from "@/lib/evidence/replay/summary";
import { loadConfig, type Config } from "@/lib/platform/config";
import type { TimeOptions } from "@/lib/platform/csv/times";
import { DEFAULT_POLICY, type Policy } from "@/lib/risk/policy";
import { databaseFile } from "@/lib/server/data-folder";
import { withData } from "@/lib/server/store";
import { collectGarbageSooner } from "../more-heap";
import { Omissions } from "../omissions";
import { ProgressLine } from "../progress";
import { ReplayLines } from "../replay-lines";

const PROGRESS_EVERY = 5000;

/** The stored policy and lists. Where nothing is stored, nothing is made. */
async function readSetup(
  config: Config,
): Promise<{ name: string; policy: Policy; entries: Match[] }> {
  if (!config.databaseUrl && !existsSync(databaseFile(config.dataDir)))
    return { name: "the default policy", policy: DEFAULT_POLICY, entries: [] };
  return withData(config, async ({ read }) => {
    const { version, policy } = await getPolicy(read);
    return {
      name: `version ${version} of the policy`,
      policy,
      entries: await listInForceEntries(read, Date.now()),
    };
  });
}

export async function replayCommand(
  file: string,
  { json = false, ...times }: TimeOptions & { json?: boolean },
): Promise<void> {
  const config = loadConfig();
  collectGarbageSooner();
  const { name, policy, entries } = await readSetup(config);
  const locator = createLocator(config);
  const progress = new ProgressLine(process.stderr);
  const omissions = new Omissions();
  const rows = await readReplayFile(file, {
    ...times,
    onProgress: (n) => progress.show("Read", n),
    onOmission: omissions.add,
  }).finally(() => progress.clear());
  process.stderr.write(omissions.text());

  const replay = new Replay(policy, locator, entries, rows.texts);
  const summary = new Summary();
  const lines = json ? new ReplayLines(rows, replay.rings) : null;
  let done = 0;
  for (const index of rows.inOrderOfTime()) {
    const row = rows.at(index);
    const judgement = await replay.judge(row);
    summary.add(row, judgement);
    lines?.set(index, judgement);
    if (++done % PROGRESS_EVERY === 0 || done === rows.length)
      progress.show("Judged", done, rows.length);
  }
  progress.clear();

  await lines?.print();
  (json ? process.stderr : process.stdout).write(summary.text(name, replay.rings.all()));
}
