import { existsSync } from "node:fs";
import { listInForceEntries, type Match } from "@/db/queries/evidence/list-entries";
import { getPolicy } from "@/db/queries/evidence/policies";
import { createLocator } from "@/lib/evidence/location/locator";
import { readReplayFile } from "@/lib/evidence/replay/read";
import { Replay, takeInOrderOfTime } from "@/lib/evidence/replay/replay";
import { Summary } from "@/lib/evidence/replay/summary";
import { presentFindings } from "@/lib/notify/present";
import { loadConfig, type Config } from "@/lib/platform/config";
import type { TimeOptions } from "@/lib/platform/csv/times";
import { DEFAULT_POLICY, type Policy } from "@/lib/risk/policy";
import { DECISIONS } from "@/lib/risk/vocabulary";
import { databaseFile } from "@/lib/server/data-folder";
import { withData } from "@/lib/server/store";
import { collectGarbageSooner, ranWithMoreHeap } from "../more-heap";
import { Omissions } from "../omissions";
import { print } from "../print";
import { ProgressLine } from "../progress";

const BATCH = 5000;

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
  if (await ranWithMoreHeap(file)) return;
  collectGarbageSooner();
  const { name, policy, entries } = await readSetup(config);
  const replay = new Replay(policy, createLocator(config), entries);
  const progress = new ProgressLine(process.stderr);
  const omissions = new Omissions();
  const rows = await readReplayFile(file, {
    ...times,
    onProgress: (n) => progress.show("Read", n),
    onOmission: omissions.add,
  }).finally(() => progress.clear());
  process.stderr.write(omissions.text());

  const summary = new Summary();
  // Results are printed in the file's order, so they wait here, in as little room as they can.
  const decisions = new Uint8Array(rows.length);
  const withheld = new Uint8Array(rows.length);
  const emails = json ? rows.map(({ email }) => email) : [];
  const accounts = new Array<string>(json ? rows.length : 0);
  const findings = new Map<number, string>();
  let done = 0;
  for (const [row, index] of takeInOrderOfTime(rows)) {
    const judgement = await replay.judge(row);
    summary.add(row, judgement);
    decisions[index] = DECISIONS.indexOf(judgement.decision);
    withheld[index] = Number(judgement.freeCredit === "withheld");
    if (json) accounts[index] = judgement.accountId;
    if (json && judgement.findings.length > 0)
      findings.set(index, JSON.stringify(presentFindings(judgement.findings)));
    if (++done % BATCH === 0 || done === rows.length) progress.show("Judged", done, rows.length);
  }
  progress.clear();

  for (let start = 0; start < emails.length; start += BATCH) {
    const lines = emails.slice(start, start + BATCH).map((email, offset) => {
      const index = start + offset;
      const line = JSON.stringify({
        email,
        decision: DECISIONS[decisions[index] ?? 0],
        free_credit: withheld[index] ? "withheld" : "granted",
        ring: replay.rings.ringOf(accounts[index] ?? "")?.id ?? null,
      });
      return `${line.slice(0, -1)},"findings":${findings.get(index) ?? "[]"}}\n`;
    });
    await print(lines.join(""));
  }
  (json ? process.stderr : process.stdout).write(summary.text(name, replay.rings.all()));
}
