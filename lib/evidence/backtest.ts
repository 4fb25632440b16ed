/** Decides stored attempts and scans again under a draft policy, each by the history as it stood before it. */
import { lock, NO_LOCK } from "@/db/locks";
import { wasScoredLate, type Attempt } from "@/db/queries/attempts/attempts";
import {
  advanceBacktest,
  findBacktest,
  pageAttemptsUntil,
  pageJudgedScans,
  type Backtest,
  type Change,
} from "@/db/queries/evidence/backtests";
import { findPolicy, parsePolicy } from "@/db/queries/evidence/policies";
import { addJob } from "@/db/queries/system/jobs";
import { must } from "@/db/rows";
import { SECOND } from "@/lib/platform/time";
import { yieldToRequests } from "@/lib/platform/yield-to-requests";
import { decide, type Ruling } from "@/lib/risk/attempt-policy";
import { waitsForConfirmation } from "@/lib/risk/credit-policy";
import { countMatches, noMatches } from "@/lib/risk/custom/matches";
import type { Evidence } from "@/lib/risk/facts";
import { weighLateCredit } from "@/lib/risk/late-policy";
import type { Policy } from "@/lib/risk/policy";
import type { CreditMove } from "@/lib/risk/vocabulary";
import type { JobHandler, Services } from "@/lib/services";
import { judgeScan } from "./backtest-scans";
import { gatherEvidence } from "./gather";

const PAGE = 100;

/** Queries hold the thread that logins need, so it works this long and then yields to them. */
const TURN_MS = 4;

/** After this a job hands on to the next, so that a stopping worker never waits long. */
const JOB_MS = 2 * SECOND;

type Judged = Ruling & { evidence: Evidence };

async function decideAgain(services: Services, attempt: Attempt, policy: Policy): Promise<Judged> {
  const { type, createdAt: at, circumstances } = attempt;
  const asThen =
    wasScoredLate(attempt) &&
    ({ score: null, riskLevel: null, unscoredReason: "deferred" } as const);
  const evidence = await gatherEvidence(
    services,
    services.db.read,
    { ...attempt, ...asThen, occasion: type, at, emailProved: circumstances?.emailProved ?? false },
    policy,
    at,
  );
  const { findings } = evidence;
  return { ...decide({ ...attempt, ...circumstances, ...asThen, findings }, policy), evidence };
}

/** Why the credit is withheld besides the ruling. A score that came late changed no decision, but counted here. */
function otherReasonToWithhold(attempt: Attempt, ruling: Judged, policy: Policy): string | null {
  const facts = { ...attempt, ...attempt.circumstances };
  if (weighLateCredit({ ...facts, evidence: ruling.evidence }, policy).proposed)
    return "Radar’s late score withholds the free credit.";
  return waitsForConfirmation({ ...facts, ...ruling }, policy)
    ? "The free credit waits until the address is confirmed."
    : null;
}

function judgeCredit(
  attempt: Attempt,
  ruling: Judged,
  policy: Policy,
): { credit?: CreditMove; explanation: string } {
  const { policyFreeCredit } = ruling;
  const reason = policyFreeCredit === "granted" && otherReasonToWithhold(attempt, ruling, policy);
  const after = reason ? "withheld" : policyFreeCredit;
  const explanation = reason ? `${ruling.explanation} ${reason}` : ruling.explanation;
  if (after === (attempt.policyFreeCredit ?? attempt.freeCredit)) return { explanation };
  return { credit: after === "granted" ? "gains" : "loses", explanation };
}

/** What one page adds. */
interface Step {
  progress: Pick<Backtest, "done" | "cursor"> & Partial<Backtest>;
  changes: Omit<Change, "backtestId">[];
}

async function* inTurns<Row>(rows: Row[]): AsyncGenerator<Row> {
  let restAt = performance.now() + TURN_MS;
  for (const row of rows) {
    yield row;
    if (performance.now() < restAt) continue;
    await yieldToRequests();
    restAt = performance.now() + TURN_MS;
  }
}

async function judgeAttempts(
  services: Services,
  backtest: Backtest,
  policy: Policy,
): Promise<Step> {
  const page = await pageAttemptsUntil(services.db.read, backtest.createdAt, {
    after: backtest.cursor,
    size: PAGE,
  });
  const tally = structuredClone(backtest.tally);
  const matches = structuredClone(backtest.matches) ?? noMatches(policy);
  const changes: Step["changes"] = [];
  for await (const attempt of inTurns(page.rows)) {
    const { id, verdict, createdAt } = attempt;
    const before = attempt.policyDecision;
    if (before === null) continue;
    const ruling = await decideAgain(services, attempt, policy);
    const after = ruling.policyDecision;
    const { credit, explanation } = judgeCredit(attempt, ruling, policy);
    countMatches(matches, attempt, ruling.evidence, policy);
    const cell = tally.find(
      (known) =>
        known.verdict === verdict &&
        known.before === before &&
        known.after === after &&
        known.credit === credit,
    );
    if (cell) cell.n += 1;
    else tally.push({ verdict, before, after, credit, n: 1 });
    if (after !== before || credit)
      changes.push({
        id,
        subject: "attempt",
        before,
        after,
        credit: credit ?? null,
        verdict,
        explanation,
        createdAt,
      });
  }
  const [done, cursor] = [backtest.done + page.rows.length, page.older];
  return { progress: { done, cursor, tally, matches, scanTally: cursor ? null : [] }, changes };
}

async function judgeScans(services: Services, backtest: Backtest, draft: Policy): Promise<Step> {
  const { db, now } = services;
  const base = must(await findPolicy(db.read, backtest.baseVersion)).policy;
  const page = await pageJudgedScans(db.longRead, { after: backtest.cursor, size: PAGE });
  const scanTally = structuredClone(backtest.scanTally) ?? [];
  const changes: Step["changes"] = [];
  for await (const scan of inTurns(page.rows)) {
    const change = await judgeScan(services, scan, { base, draft }, scanTally);
    if (change) changes.push(change);
  }
  const [done, cursor] = [backtest.done + page.rows.length, page.older];
  return { progress: { done, cursor, scanTally, endedAt: cursor ? null : now() }, changes };
}

/** Returns the backtest as it then stands, or null if another worker has it. */
async function judgePage(
  services: Services,
  backtest: Backtest,
  policy: Policy,
): Promise<Backtest | null> {
  const judge = backtest.scanTally ? judgeScans : judgeAttempts;
  const { progress, changes } = await judge(services, backtest, policy);
  const rows = changes.map((change) => ({ ...change, backtestId: backtest.id }));
  return (await services.db.write(
    (tx) => advanceBacktest(tx, backtest, progress, rows),
    [lock.row("backtests")],
  ))
    ? { ...backtest, ...progress }
    : null;
}

export const backtestJob: JobHandler = {
  concurrency: 1,
  async run(services, { subject: id }) {
    const { db, now } = services;
    let backtest = await findBacktest(db.read, id);
    if (!backtest) return;
    const policy = parsePolicy(backtest.body);
    const handOnAt = performance.now() + JOB_MS;
    while (backtest?.endedAt === null) {
      if (performance.now() > handOnAt)
        return db.write((tx) => addJob(tx, "backtest", id, now()), NO_LOCK);
      backtest = await judgePage(services, backtest, policy);
    }
  },
};
