/** Finds the rings in the stored history, by judging its sign-ups again in order of time. */
import { lock } from "@/db/locks";
import { attemptsBetween, type PastAttempt } from "@/db/queries/attempts/imported";
import { storedHistory } from "@/db/queries/evidence/history";
import { listInForceEntries } from "@/db/queries/evidence/list-entries";
import { getPolicy } from "@/db/queries/evidence/policies";
import { Replay } from "@/lib/evidence/replay/replay";
import type { ReplayRow } from "@/lib/evidence/replay/row";
import { joinRings } from "@/lib/evidence/rings";
import { inBatches } from "@/lib/platform/batches";
import { ERASED } from "@/lib/platform/redact";
import { DAY } from "@/lib/platform/time";
import type { Join } from "@/lib/risk/facts";
import type { Policy } from "@/lib/risk/policy";
import type { Services } from "@/lib/services";
import { Commits } from "./commits";

/** As far as a rule looks back by default. Stored attempts this near to the file's may be in one ring with them. */
const NEAR = 365 * DAY;

const MEMBERS_AT_ONCE = 50;
/** More than one, since a reviewer or the allow list may keep some out. */
const NAMED_AGAIN = 10;

/** It counts rows, unless it names other things. */
export type OnProgress = (doing: string, done: number, total?: number, things?: string) => void;

export interface Period {
  from: number;
  to: number;
}

/** What put one account in its ring. */
type Member = Join[];

function rowOf(attempt: PastAttempt, undated: boolean): ReplayRow {
  const { createdAt: time, type, email, ip, userAgent, deviceId, fingerprint, score } = attempt;
  return {
    time,
    type,
    email,
    ip,
    userAgent,
    deviceId,
    fingerprint,
    externalId: null,
    customer: null,
    score,
    label: null,
    undated,
  };
}

/** The accounts have had their credit already, so only a reviewer takes it away. */
const withholdingNothing = (policy: Policy): Policy => ({
  ...policy,
  multi_accounting: { ...policy.multi_accounting, mode: "monitor" },
});

/** The rings that have an imported account. What live attempts show among themselves was judged when they were made. */
async function judgeHistory(
  services: Services,
  policy: Policy,
  { from, to }: Period,
  onProgress: (attempts: number) => void,
): Promise<Member[][]> {
  const { db, locator, now } = services;
  const replay = new Replay(policy, locator, await listInForceEntries(db.read, now()));
  const cleared = await storedHistory(db.read, services).clearedRings();
  replay.history.clearedTies = cleared;
  const imported = new Set<string>();
  const joinsOf = new Map<string, Join[]>();
  let done = 0;

  async function judge(row: ReplayRow, accountId: string): Promise<void> {
    const { joins = [], newcomers } = await replay.judge(row, accountId);
    for (const id of newcomers) {
      const own = joins.filter(
        ({ tie, accounts }) =>
          (id === accountId || accounts.includes(id)) && !cleared.includes(tie.key),
      );
      joinsOf.set(
        id,
        own.map((join) => ({ ...join, accounts: [id] })),
      );
    }
  }

  for await (const page of attemptsBetween(db.read, from - NEAR, to + NEAR)) {
    for (const attempt of page) {
      if (attempt.email === ERASED) continue;
      const isImported = attempt.unscoredReason === "imported";
      const row = rowOf(attempt, isImported && attempt.outcomeAt === null);
      // Only a sign-up joins a ring, but logins tell a family's computer from a farmer's.
      if (row.type === "login") replay.remember(row, attempt.accountId);
      else await judge(row, attempt.accountId);
      if (isImported && row.type === "registration") imported.add(attempt.accountId);
    }
    onProgress((done += page.length));
  }
  return replay.rings
    .all()
    .filter(({ accounts }) => accounts.some((id) => imported.has(id)))
    .map(({ accounts }) => accounts.map((id) => joinsOf.get(id) ?? []));
}

/** Returns how many accounts have joined a ring. */
export async function findRings(
  services: Services,
  period: Period,
  onProgress: OnProgress,
): Promise<number> {
  const { policy } = await getPolicy(services.db.read);
  const rings = await judgeHistory(services, policy, period, (n) =>
    onProgress("Looked for rings in", n),
  );
  const size = Math.max(MEMBERS_AT_ONCE, policy.freeCredit.ringSize);
  // Each part of a large ring names the first members again, and so joins the ring that they are in.
  const parts = rings.flatMap((members) =>
    Array.from(inBatches(members, size), (part, n) => ({
      fresh: part.length,
      joins: [...(n === 0 ? [] : members.slice(0, NAMED_AGAIN)), ...part].flat(),
    })),
  );
  const results = new Commits<(typeof parts)[number]>(
    services,
    ({ fresh }) => fresh,
    ({ joins }) => joins.flatMap(({ accounts }) => accounts.map(lock.account)),
  ).of(parts, async (tx, batch) => {
    const counts = { done: 0, joined: 0 };
    for (const { fresh, joins } of batch) {
      counts.joined += (
        await joinRings(services, tx, null, joins, withholdingNothing(policy))
      ).newcomers;
      counts.done += fresh;
    }
    return counts;
  });
  const total = rings.reduce((sum, members) => sum + members.length, 0);
  let [done, joined] = [0, 0];
  for await (const counts of results) {
    joined += counts.joined;
    onProgress("Stored the rings of", (done += counts.done), total, "accounts");
  }
  return joined;
}
