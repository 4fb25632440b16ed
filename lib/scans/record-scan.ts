import type { Lock, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { accountForCustomer, type Account } from "@/db/queries/accounts/accounts";
import { findLastPaid } from "@/db/queries/billing/invoices";
import { updateSubscription } from "@/db/queries/billing/subscriptions";
import { priceCase } from "@/db/queries/cases/case-money";
import { listCasesOf } from "@/db/queries/cases/cases";
import { getPolicy } from "@/db/queries/evidence/policies";
import { addScan, findUsualBill } from "@/db/queries/scans/scans";
import { addStripeCalls } from "@/db/queries/stripe/stripe-calls";
import { isCleared, openCase } from "@/lib/cases/open-case";
import { openCaseFor } from "@/lib/evidence/cards";
import { noteSavedCards } from "@/lib/evidence/saved-cards";
import { gatherEvidence } from "@/lib/evidence/gather";
import { newId } from "@/lib/platform/ids";
import { lift, restrict } from "@/lib/restrictions/restrict";
import type { Evidence, Finding } from "@/lib/risk/facts";
import { significant } from "@/lib/risk/findings";
import type { Policy } from "@/lib/risk/policy";
import {
  describeScan,
  isRisky,
  nextMove,
  restrictionAmount,
  restrictionFor,
  scanBasis,
} from "@/lib/risk/scan-policy";
import { suspicionOf } from "@/lib/risk/suspicion";
import type { Services } from "@/lib/services";
import { readScanHistory } from "./scan-history";
import type { ScanResult } from "./scan-subscription";

/** Opens the case and keeps the scan's own restriction in step with the level. Returns the case. */
async function applyPolicy(
  services: Services,
  tx: Tx,
  scanId: string,
  accountId: string,
  result: ScanResult,
  policy: Policy,
): Promise<string | null> {
  const { riskLevel: level, due } = result;
  const { inForce, waived } = await readScanHistory(tx, result.subscription);
  if (!inForce && !isRisky(level)) return null;
  const paid = result.lastPaid ?? (await findLastPaid(tx, accountId));
  const paidSince = inForce !== null && (paid?.paidAt ?? 0) > inForce.restriction.createdAt;
  if (paidSince && result.unratable)
    await lift(
      services,
      tx,
      inForce.restriction,
      "Radar can’t rate it, and it has paid an invoice.",
    );
  if (!level || !due) return null;

  const key = { accountId, source: "scan", subject: result.subscription } as const;
  const terms = restrictionFor(level, policy);
  const move = nextMove({
    level,
    wanted: terms.restriction,
    amount: due.amount,
    inForce: inForce && {
      kind: inForce.restriction.kind,
      samePeriod:
        inForce.basis.periodEnd === result.periodEnd ||
        inForce.basis.subscription !== result.subscription,
      mayEase: inForce.basis.paymentMethod === result.paymentMethod?.id || paidSince,
    },
    waived,
  });
  if (inForce && move === "lift")
    await lift(
      services,
      tx,
      inForce.restriction,
      isRisky(level) ? `The policy restricts nothing at ${level}.` : `The level fell to ${level}.`,
    );
  if (!isRisky(level)) return null;

  const card = result.paymentMethod?.id ?? "";
  if (await isCleared(tx, accountId, scanBasis(level, card, due.amount))) {
    if (inForce && move === "restrict")
      await lift(
        services,
        tx,
        inForce.restriction,
        `The level is ${level}, which a reviewer has found legitimate.`,
      );
    return null;
  }
  const { restriction: kind } = terms;
  const imposes =
    move === "restrict" &&
    kind !== "none" &&
    result.metered &&
    policy.non_payment_abuse.mode === "enforce";
  // An unchanged scan is no new evidence.
  if (result.status === "unchanged" && !imposes) return null;
  const reason = describeScan(level, due);
  // Usage grows from day to day, so a verdict on this amount holds for twice as much.
  const basis = scanBasis(level, card, 2 * due.amount);
  const suspicion = suspicionOf({ kind: "non_payment_abuse", summary: reason, level, basis });
  const caseId = await openCase(services, tx, accountId, suspicion);
  if (imposes) {
    if (inForce && inForce.restriction.subject !== key.subject)
      await lift(services, tx, inForce.restriction, "It moved to a new subscription.");
    const amount = restrictionAmount(
      terms,
      due,
      paid && { amount: paid.total, currency: paid.currency },
    );
    await restrict(services, tx, {
      ...key,
      kind,
      reason,
      amount,
      currency: amount === null ? null : due.currency,
      scanId,
      caseId,
    });
  }
  return caseId;
}

/** Our own rules, whatever Radar has said or not said. */
async function evidenceOfBill(
  services: Services,
  tx: Tx,
  account: Account,
  result: ScanResult,
  policy: Policy,
): Promise<Evidence> {
  const subject = { accountId: account.id, email: account.email, at: services.now() };
  const due = result.standsIn ? null : result.due;
  const bill = due && { due, usual: await findUsualBill(tx, { ...result, ...subject, ...due }) };
  return gatherEvidence(services, tx, { occasion: "scan", ...subject, bill }, policy);
}

/** Without a fresh evaluation, findings that a case has had already would open a new one every day. */
async function isNews(
  tx: Tx,
  accountId: string,
  result: ScanResult,
  findings: Finding[],
): Promise<boolean> {
  if (result.status === "evaluated" || findings.length === 0) return true;
  const seen = new Set((await listCasesOf(tx, accountId)).flatMap(({ basis }) => basis));
  return significant(findings).some(({ basis }) => basis.some((key) => !seen.has(key)));
}

/** Those that are known beforehand. `recordScan` adds the account's. */
export function locksOfScan({ customer, paymentMethod }: ScanResult): Lock[] {
  const card = paymentMethod?.card?.fingerprint;
  return [lock.name(customer), ...(card ? [lock.key(card)] : [])];
}

/** Stores a scan's result, together with all that it calls for. */
export async function recordScan(
  services: Services,
  tx: Tx,
  result: ScanResult,
  runId: string | null,
): Promise<void> {
  const id = newId("scan");
  const {
    subscription,
    customer,
    periodEnd,
    status,
    reason,
    evaluation,
    riskLevel,
    paymentMethod,
  } = result;
  const account = await accountForCustomer(
    tx,
    { id: customer, email: result.email },
    services.now(),
  );
  const { policy, version } = await getPolicy(tx);
  if (paymentMethod) await noteSavedCards(services, tx, account, [paymentMethod]);
  const evidence = await evidenceOfBill(services, tx, account, result, policy);
  const byRadar = await applyPolicy(services, tx, id, account.id, result, policy);
  const byRules = (await isNews(tx, account.id, result, evidence.findings))
    ? await openCaseFor(services, tx, account.id, evidence.findings, policy)
    : null;
  await addScan(tx, {
    id,
    runId,
    accountId: account.id,
    subscription,
    customer,
    periodEnd,
    status,
    reason,
    ...result.due,
    standsIn: result.standsIn,
    paymentMethod: paymentMethod?.id,
    cardBrand: paymentMethod?.card?.brand,
    cardLast4: paymentMethod?.card?.last4,
    evaluation,
    evaluatedAt: result.evaluatedAt,
    riskLevel,
    signals: result.signals,
    evidence,
    policyVersion: version,
    caseId: byRadar ?? byRules,
    createdAt: services.billingNow(),
  });
  if (status !== "failed") await updateSubscription(tx, subscription, { lastScanId: id });
  await priceCase(tx, account.id);
  await addStripeCalls(tx, id, result.trail);
}
