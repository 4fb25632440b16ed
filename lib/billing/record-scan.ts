import { accountForCustomer } from "@/db/accounts";
import { openCase } from "@/db/cases";
import type { Tx } from "@/db/connection";
import { findRestriction, imposeRestriction, liftRestriction } from "@/db/restrictions";
import { addScan, findScan } from "@/db/scans";
import { addStripeCalls } from "@/db/stripe-calls";
import { newId } from "@/lib/ids";
import {
  describeScan,
  isClear,
  isRisky,
  RESTRICTION_FOR,
  restrictionAmount,
} from "@/lib/risk/scan-policy";
import type { Services } from "@/lib/services";
import type { Look } from "./look";

/** Opens the case and keeps the scan's own restriction in step with the level. Returns the case. */
async function applyPolicy(
  { config, now }: Services,
  tx: Tx,
  scanId: string,
  accountId: string,
  look: Look,
): Promise<string | null> {
  const { riskLevel, due } = look;
  const key = { accountId, source: "scan", subject: look.subscription } as const;
  const held = await findRestriction(tx, key);
  const basis = held?.scanId ? await findScan(tx, held.scanId) : null;

  if (held && isClear(riskLevel) && basis?.paymentMethod === look.paymentMethod?.id) {
    await liftRestriction(tx, key, `The level fell to ${riskLevel}.`, now());
  }
  if (!isRisky(riskLevel) || !due) return null;

  const reason = describeScan(riskLevel, due);
  const caseId = await openCase(
    tx,
    { accountId, kind: "non_payment_abuse", riskLevel, summary: reason },
    now(),
  );
  const kind = RESTRICTION_FOR[riskLevel];
  // Within a period the amount stands: a cap that grew with each scan would cap nothing.
  const stands = held?.kind === kind && basis?.periodEnd === look.periodEnd;
  if (look.metered && !stands && config.mode !== "live") {
    const amount = restrictionAmount(riskLevel, due, look.lastPaid);
    await imposeRestriction(
      tx,
      { ...key, kind, reason, amount, currency: due.currency, scanId, caseId },
      now(),
    );
  }
  return caseId;
}

/** Stores a look as a scan, together with all that it calls for. */
export async function recordScan(
  services: Services,
  tx: Tx,
  look: Look,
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
  } = look;
  const account = await accountForCustomer(tx, { id: customer, email: look.email }, services.now());
  await addScan(tx, {
    id,
    runId,
    accountId: account.id,
    subscription,
    customer,
    periodEnd,
    status,
    reason,
    ...look.due,
    paymentMethod: paymentMethod?.id,
    cardBrand: paymentMethod?.card?.brand,
    cardLast4: paymentMethod?.card?.last4,
    evaluation,
    riskLevel,
    caseId: await applyPolicy(services, tx, id, account.id, look),
    createdAt: services.now(),
  });
  await addStripeCalls(tx, id, look.trail);
}
