/** Takes a verdict back, with all that it did but an early invoice, and opens the case again. */
import type { Tx } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import { getAccount, updateAccount } from "@/db/queries/accounts/accounts";
import { reviveSessions } from "@/db/queries/accounts/sessions";
import { tallyVerdict } from "@/db/queries/attempts/tallies";
import { listInvoicesOf } from "@/db/queries/billing/invoices";
import { priceCase } from "@/db/queries/cases/case-money";
import {
  addEvidence,
  findCase,
  findOpenCase,
  listCasesOf,
  lockCases,
  moveEvidence,
  updateCase,
  type Case,
} from "@/db/queries/cases/cases";
import { findNewestRestriction, findRestriction } from "@/db/queries/cases/restrictions";
import { addAudit } from "@/db/queries/operators/audit";
import type { Effects } from "@/db/schema";
import type { OperatorContext } from "@/lib/auth/sessions";
import { markDebtsOf, restoreVoidedDebts } from "@/lib/billing/debt-verdicts";
import { announceCase } from "@/lib/cases/open-case";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { lift, restrict } from "@/lib/restrictions/restrict";
import type { Services } from "@/lib/services";
import { unban } from "./bans";
import { takeBackCredit } from "./credit";
import { takeBackAllowed } from "./verdict-entries";
import { describeEffects } from "./verdicts";

/** The first verdict that was given since, still stands, and did this too. */
async function findLaterVerdict(
  tx: Tx,
  { id, accountId, resolvedAt }: Case,
  effect: keyof Effects,
): Promise<Case | undefined> {
  return (await listCasesOf(tx, accountId))
    .toSorted((a, b) => (a.resolvedAt ?? 0) - (b.resolvedAt ?? 0))
    .find(
      (other) =>
        other.id !== id && other.effects?.[effect] && (other.resolvedAt ?? 0) >= (resolvedAt ?? 0),
    );
}

/** The ban ends only if it is this verdict's, and no later one has asked for it too. */
async function takeBackBan(context: Services, tx: Tx, found: Case): Promise<void> {
  const { accountId, resolvedAt } = found;
  if ((await getAccount(tx, accountId)).bannedAt !== resolvedAt) return;
  const later = await findLaterVerdict(tx, found, "banned");
  await (later
    ? updateAccount(tx, accountId, { bannedAt: later.resolvedAt })
    : unban(context, tx, accountId));
}

/** Likewise a pardon, which bears the time of the first verdict to ask for it since one was last used. */
async function takeBackPardon(tx: Tx, found: Case): Promise<void> {
  const { accountId, resolvedAt } = found;
  if ((await getAccount(tx, accountId)).pardonedAt !== resolvedAt) return;
  const later = await findLaterVerdict(tx, found, "pardoned");
  await updateAccount(tx, accountId, { pardonedAt: later?.resolvedAt ?? null });
}

/** Where a later verdict wants them ended too, they are that one's to bring back. */
async function takeBackEnding(tx: Tx, found: Case, sessions: string[]): Promise<void> {
  const later = await findLaterVerdict(tx, found, "endedSessions");
  if (!later) return reviveSessions(tx, found.accountId, sessions, found.resolvedAt ?? 0);
  await updateCase(tx, later.id, {
    effects: {
      ...later.effects,
      endedSessions: [...sessions, ...(later.effects?.endedSessions ?? [])],
    },
  });
}

/** Unless something newer has taken its place, or its invoice has been paid meanwhile. */
async function restoreRestriction(
  context: Services,
  tx: Tx,
  id: string,
  caseId: string,
): Promise<void> {
  const restriction = await findRestriction(tx, id);
  if (!restriction || (await findNewestRestriction(tx, restriction))?.id !== id) return;
  const invoice = (await listInvoicesOf(tx, restriction.accountId)).find(
    (row) => row.id === restriction.subject,
  );
  if (invoice && invoice.state !== "unpaid") return;
  await restrict(context, tx, {
    ...restriction,
    caseId,
    liftedAt: null,
    liftReason: null,
    liftedBy: null,
  });
}

/** Returns the case that is open now: this one, or one that opened since and takes over its evidence. */
async function reopen(context: Services, tx: Tx, found: Case): Promise<string> {
  const { id, accountId, kind } = found;
  const undone = { verdict: null, effects: null, resolvedBy: null };
  const newer = await findOpenCase(tx, accountId, kind);
  if (newer) {
    await addEvidence(tx, accountId, found, context.now());
    await moveEvidence(tx, id, newer.id);
    await updateCase(tx, id, { ...undone, note: `Merged into ${newer.id}.` });
    return newer.id;
  }
  await updateCase(tx, id, { ...undone, status: "open", note: null, resolvedAt: null });
  await priceCase(tx, accountId);
  await announceCase(context, tx, "case.opened", id);
  return id;
}

export async function undo(context: Services, tx: Tx, found: Case, by: string): Promise<void> {
  const { id, accountId, verdict, note } = found;
  const effects = found.effects ?? {};
  if (effects.endedDebts) await restoreVoidedDebts(context, tx, accountId, effects.endedDebts);
  const openId = await reopen(context, tx, found);
  await tallyVerdict(tx, found, -1);

  if (verdict === "legitimate") await markDebtsOf(context, tx, found, true);
  if (effects.banned) await takeBackBan(context, tx, found);
  const imposed = effects.imposed ? await findRestriction(tx, effects.imposed) : null;
  if (imposed) await lift(context, tx, imposed, "Its verdict was undone.", by);
  if (effects.endedSessions) await takeBackEnding(tx, found, effects.endedSessions);
  for (const restriction of effects.lifted ?? [])
    await restoreRestriction(context, tx, restriction, openId);
  if (effects.pardoned) await takeBackPardon(tx, found);
  if (effects.credit) await takeBackCredit(context, tx, accountId, effects.credit);
  if (effects.entry)
    await takeBackAllowed(tx, id, effects.entry, { author: by, at: context.now() });

  const before = { verdict, actions: describeEffects(effects) || null, note };
  const after = { status: "open", actions: effects.invoiced ? "the early invoice stands" : null };
  await addAudit(
    tx,
    { actor: by, action: "verdict_undone", subject: id, accountId, before, after },
    context.now(),
  );
}

export function undoVerdicts(context: OperatorContext, ids: string[]): Promise<Result<null>> {
  return context.db.write(async (tx) => {
    await lockCases(tx, ids);
    let undone = 0;
    for (const id of ids) {
      const found = await findCase(tx, id);
      if (!found?.verdict) continue;
      await undo(context, tx, found, context.operator.email);
      undone += 1;
    }
    return undone > 0 ? ok(null) : fail("no_verdict");
  }, NO_LOCK);
}
