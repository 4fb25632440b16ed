import { lock } from "@/db/locks";
import { addBacktest, countAttemptsUntil, countJudgedScans } from "@/db/queries/evidence/backtests";
import { findPolicy, getPolicy } from "@/db/queries/evidence/policies";
import { addJob } from "@/db/queries/system/jobs";
import type { OperatorContext } from "@/lib/auth/sessions";
import { newId } from "@/lib/platform/ids";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { milderPolicy } from "@/lib/risk/noise";
import type { Policy } from "@/lib/risk/policy";
import { forAdmins } from "./admins";
import { withValidDraft, type Draft, type DraftResult } from "./policy";

async function queueBacktest(
  { db, now, operator }: OperatorContext,
  baseVersion: number,
  policy: Policy,
): Promise<Result<string>> {
  const [id, createdAt] = [newId("bt"), now()];
  const total = (await countAttemptsUntil(db.read, createdAt)) + (await countJudgedScans(db.read));
  await db.write(
    async (tx) => {
      await addBacktest(tx, {
        id,
        body: JSON.stringify(policy),
        baseVersion,
        author: operator.email,
        total,
        tally: [],
        createdAt,
      });
      await addJob(tx, "backtest", id, createdAt);
    },
    [lock.row("backtests")],
  );
  return ok(id);
}

/** Stores the draft for the worker, and returns the backtest's id. The policy in force stays as it is. */
export function startBacktest(
  context: OperatorContext,
  draft: Draft,
): Promise<DraftResult<string>> {
  return withValidDraft(context, draft, async (policy) =>
    (await findPolicy(context.db.read, draft.base))
      ? queueBacktest(context, draft.base, policy)
      : fail("not_found"),
  );
}

/** The same for the policy in force with one rule or level made a step milder. */
export function backtestMilder(context: OperatorContext, reason: string): Promise<Result<string>> {
  return forAdmins(context, async () => {
    const { version, policy } = await getPolicy(context.db.read);
    const draft = milderPolicy(reason, policy);
    return draft ? queueBacktest(context, version, draft) : fail("nothing_milder");
  });
}
