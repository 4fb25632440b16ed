/** A verdict, all that it does and its audit row are one commit. Of two at once, the second is told. */
import type { Tx } from "@/db/connection";
import { lock, NO_LOCK } from "@/db/locks";
import { findAccount, getAccount, updateAccount } from "@/db/queries/accounts/accounts";
import { endSessions } from "@/db/queries/accounts/sessions";
import { tallyVerdict } from "@/db/queries/attempts/tallies";
import {
  findCase,
  listCasesOf,
  lockCases,
  resolveOpenCase,
  updateCase,
  type Case,
} from "@/db/queries/cases/cases";
import { listInForce } from "@/db/queries/cases/restrictions";
import { addAudit } from "@/db/queries/operators/audit";
import type { Effects } from "@/db/schema";
import type { OperatorContext } from "@/lib/auth/sessions";
import { endVoidedDebts, markDebtsOf } from "@/lib/billing/debt-verdicts";
import { announceCase, openCase } from "@/lib/cases/open-case";
import { fail, ok, type Failure, type Result } from "@/lib/platform/messages";
import { lift, restrict } from "@/lib/restrictions/restrict";
import { freeCreditOf } from "@/lib/risk/credit-policy";
import { suspicionOf } from "@/lib/risk/suspicion";
import type { Verdict } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { ban } from "./bans";
import { applyVerdictToCredit } from "./credit";
import { addOrder, type Period } from "./early-invoices";
import { readSum, type Terms } from "./restrictions";
import { allowEmail } from "./verdict-entries";

export const MAX_NOTE = 5000;
const MOST_AT_ONCE = 1000;

export interface Resolution {
  verdict: Verdict;
  note: string | null;
  /** An operator's email, or an API key's name. */
  by: string;
  /** The verdict on a whole ring that this one is part of. */
  ringVerdict?: string;
  // These go with `abuse`.
  ban?: boolean;
  restrict?: Terms;
  endSessions?: boolean;
  earlyInvoice?: Period;
  // And these with `legitimate`.
  keepRestrictions?: boolean;
  pardon?: boolean;
  allowList?: boolean;
}

/** Rolls back a commit in which one part of a verdict was refused. */
class Refused extends Error {
  constructor(readonly failure: Failure) {
    super(failure.code);
  }
}

function must<T>(result: Result<T>): T {
  if (!result.ok) throw new Refused(result);
  return result.value;
}

/** The work takes its own locks, once it has checked how many it is asked for. */
const writeOrRefuse = <T>({ db }: Services, work: (tx: Tx) => Promise<T>): Promise<Result<T>> =>
  db.write(work, NO_LOCK).then(ok, (error: unknown) => {
    if (error instanceof Refused) return error.failure;
    throw error;
  });

type Action = (
  services: Services,
  tx: Tx,
  found: Case,
  order: Resolution,
  at: number,
) => Promise<Effects>;

const actOnAbuse: Action = async (services, tx, { id, accountId }, order, at) => {
  const effects: Effects = {};
  if (order.ban) {
    await ban(services, tx, accountId, at);
    effects.banned = true;
  }
  if (order.ban || order.endSessions)
    effects.endedSessions = await endSessions(tx, { accountId }, at);
  if (order.restrict) {
    const sum = must(await readSum(services, tx, accountId, order.restrict));
    // Under the case's own key, so that it stands beside any other and its undoing lifts no other.
    const key = { accountId, source: "operator", subject: id, caseId: id } as const;
    const reason = order.note?.slice(0, 500) ?? "Its case was found to be abuse.";
    effects.imposed = await restrict(services, tx, {
      ...key,
      kind: order.restrict.kind,
      ...sum,
      reason,
      imposedBy: order.by,
    });
  }
  if (order.earlyInvoice) {
    must(await addOrder(services, tx, order.earlyInvoice, order.by, accountId));
    effects.invoiced = true;
  }
  return effects;
};

const actOnLegitimate: Action = async (services, tx, { id, accountId }, order, at) => {
  const effects: Effects = {};
  const restrictions = order.keepRestrictions
    ? []
    : (await listInForce(tx, accountId)).filter(({ caseId }) => caseId === id);
  for (const restriction of restrictions)
    await lift(services, tx, restriction, "Its case was found legitimate.", order.by);
  if (restrictions.length > 0) effects.lifted = restrictions.map((restriction) => restriction.id);
  if (order.pardon) {
    const { pardonedAt } = await getAccount(tx, accountId);
    await updateAccount(tx, accountId, { pardonedAt: pardonedAt ?? at });
    effects.pardoned = true;
  }
  if (order.allowList) {
    const { email } = await getAccount(tx, accountId);
    const address = must(email ? ok(email) : fail("no_email"));
    Object.assign(effects, await allowEmail(tx, id, address, { author: order.by, at }));
  }
  return effects;
};

export const describeEffects = ({
  banned,
  imposed,
  endedSessions,
  invoiced,
  lifted,
  pardoned,
  entry,
  sharedEntry,
  credit,
}: Effects): string =>
  [
    banned && "banned",
    imposed && "restricted",
    endedSessions?.length && "ended sessions",
    invoiced && "invoiced early",
    lifted && "lifted the restriction",
    pardoned && "lets the next sign-up through",
    (entry ?? sharedEntry) && "allow-listed",
    credit && credit.now !== freeCreditOf(credit.before.credit) && `${credit.now} the free credit`,
  ]
    .filter(Boolean)
    .join(", ");

/** Says whether the case was still open. */
export async function resolve(
  services: Services,
  tx: Tx,
  found: Case,
  order: Resolution,
): Promise<boolean> {
  const { verdict, note, by } = order;
  const resolution = { verdict, note, resolvedBy: by, resolvedAt: services.now() };
  if (!(await resolveOpenCase(tx, found.id, resolution))) return false;
  await announceCase(services, tx, "case.resolved", found.id);
  const effects = await (verdict === "abuse" ? actOnAbuse : actOnLegitimate)(
    services,
    tx,
    found,
    order,
    resolution.resolvedAt,
  );
  Object.assign(effects, await applyVerdictToCredit(services, tx, found, order));
  await endVoidedDebts(services, tx, found, effects, by);
  if (verdict === "legitimate") await markDebtsOf(services, tx, found, false);
  if (order.ringVerdict) effects.ringVerdict = order.ringVerdict;
  await updateCase(tx, found.id, { effects });
  await tallyVerdict(tx, { ...found, ...resolution }, 1);
  const after = { status: "resolved", verdict, actions: describeEffects(effects) || null, note };
  await addAudit(
    tx,
    {
      actor: by,
      action: "case_resolved",
      subject: found.id,
      accountId: found.accountId,
      before: { status: "open" },
      after,
    },
    resolution.resolvedAt,
  );
  return true;
}

function check(ids: string[], { note }: Resolution): void {
  if (ids.length === 0 || ids.length > MOST_AT_ONCE) must(fail("nothing_chosen"));
  if ((note?.length ?? 0) > MAX_NOTE) must(fail("note_invalid"));
}

/** Returns the cases that it resolved. Those that someone else got to first are left out, unless that is all of them. */
export function resolveCases(
  services: Services,
  ids: string[],
  order: Resolution,
): Promise<Result<string[]>> {
  return writeOrRefuse(services, async (tx) => {
    check(ids, order);
    await lockCases(tx, ids);
    const resolved: string[] = [];
    let winner = "";
    for (const id of new Set(ids)) {
      const found = await findCase(tx, id);
      if (!found) return must(fail("not_found"));
      if (await resolve(services, tx, found, order)) resolved.push(id);
      else if (found.verdict) winner = `${found.resolvedBy} found it ${found.verdict}.`;
    }
    return resolved.length > 0 ? resolved : must(fail("case_already_resolved", winner));
  });
}

export async function resolveCase(
  services: Services,
  id: string,
  order: Resolution,
): Promise<Result<null>> {
  const resolved = await resolveCases(services, [id], order);
  return resolved.ok ? ok(null) : resolved;
}

/** Finds linked accounts to be abuse. One with no open case gets one, so that each verdict can be seen and undone. */
export function banCluster(
  context: OperatorContext,
  accountIds: string[],
  order: Resolution,
): Promise<Result<string[]>> {
  return writeOrRefuse(context, async (tx) => {
    check(accountIds, order);
    await tx.locking.add(accountIds.map(lock.account));
    const resolved: string[] = [];
    for (const accountId of new Set(accountIds)) {
      if (!(await findAccount(tx, accountId))) must(fail("not_found"));
      const openCases = async (): Promise<Case[]> =>
        (await listCasesOf(tx, accountId)).filter(({ status }) => status === "open");
      const summary = `${order.by} chose it from a cluster of linked accounts.`;
      if ((await openCases()).length === 0)
        await openCase(context, tx, accountId, suspicionOf({ kind: "multi_accounting", summary }));
      for (const found of await openCases()) {
        await resolve(context, tx, found, { ...order, verdict: "abuse" });
        resolved.push(found.id);
      }
    }
    return resolved;
  });
}
