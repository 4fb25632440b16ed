import {
  addBacktest,
  countAttemptsUntil,
  findBacktest,
  listChanges,
  type Backtest,
  type ChangeFilter,
  type ChangeRow,
} from "@/db/backtests";
import type { Listing } from "@/db/dashboard/paging";
import { addJob } from "@/db/jobs";
import { findPolicy, parsePolicy } from "@/db/policies";
import type { Desk } from "@/lib/auth/sessions";
import { newId } from "@/lib/ids";
import { fail, ok } from "@/lib/messages";
import type { Policy } from "@/lib/risk/policy";
import { getVersion, withValidDraft, type Draft, type DraftResult } from "./policy";

export interface BacktestDetail {
  backtest: Backtest;
  base: Policy;
  draft: Policy;
  changes: Listing<ChangeRow>;
}

/** Stores the draft for the worker, and returns the backtest's id. The policy in force stays as it is. */
export function startBacktest(desk: Desk, draft: Draft): Promise<DraftResult<string>> {
  const { db, now, operator } = desk;
  return withValidDraft(desk, draft, async (policy) => {
    if (!(await getVersion(desk, draft.base))) return fail("not_found");
    const [id, createdAt] = [newId("bt"), now()];
    const total = await countAttemptsUntil(db.read, createdAt);
    await db.write(async (tx) => {
      await addBacktest(tx, {
        id,
        body: JSON.stringify(policy),
        baseVersion: draft.base,
        author: operator.email,
        total,
        tally: [],
        createdAt,
      });
      await addJob(tx, "backtest", id, createdAt);
    });
    return ok(id);
  });
}

export async function getBacktest(
  { db }: Desk,
  id: string,
  filter: ChangeFilter,
): Promise<BacktestDetail | null> {
  const backtest = await findBacktest(db.read, id);
  const base = backtest && (await findPolicy(db.read, backtest.baseVersion));
  if (!backtest || !base) return null;
  return {
    backtest,
    base: base.policy,
    draft: parsePolicy(backtest.body),
    changes: await listChanges(db.read, id, filter),
  };
}
