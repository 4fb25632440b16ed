import { accountForCustomer } from "@/db/accounts";
import type { Tx } from "@/db/connection";
import { findLastPaid } from "@/db/invoices";
import { ensureJob } from "@/db/jobs";

import { addScan } from "@/db/scans";
import { addStripeCalls } from "@/db/stripe-calls";
import { updateSubscription } from "@/db/subscriptions";
import { openCase } from "@/lib/events/cases";
import { newId } from "@/lib/ids";
import {
  describeScan,
  isRisky,
  nextHold,
  RESTRICTION_FOR,
  restrictionAmount,
} from "@/lib/risk/scan-policy";
import type { Services } from "@/lib/services";
import { MINUTE } from "@/lib/time";
import { impose, isEnforcing, lift } from "./holds";
import type { Look } from "./look";
import { readScanHistory } from "./scan-history";

const RETRY_AFTER = 15 * MINUTE;

/** Opens the case and keeps the scan's own restriction in step with the level. Returns the case. */
async function applyPolicy(
  services: Services,
  tx: Tx,
  scanId: string,
  accountId: string,
  look: Look,
): Promise<string | null> {
  const { riskLevel: level, due } = look;
  const { hold, waived } = await readScanHistory(tx, look.subscription);
  if (!hold && !isRisky(level)) return null;
  const paid = look.lastPaid ?? (await findLastPaid(tx, accountId));
  const paidSince = hold !== null && (paid?.paidAt ?? 0) > hold.restriction.createdAt;
  if (paidSince && look.paymentMethod && look.paymentMethod.type !== "card") {
    // Radar rates cards only, so no level could ever end this hold.
    await lift(
      services,
      tx,
      hold.restriction,
      "It no longer pays by card, and has paid an invoice.",
    );
  }
  if (!level || !due) return null;

  const key = { accountId, source: "scan", subject: look.subscription } as const;
  const move = nextHold({
    level,
    amount: due.amount,
    held: hold && {
      kind: hold.restriction.kind,
      samePeriod:
        hold.basis.periodEnd === look.periodEnd || hold.basis.subscription !== look.subscription,
      mayEase: hold.basis.paymentMethod === look.paymentMethod?.id || paidSince,
    },
    waived,
  });
  if (hold && move === "lift")
    await lift(services, tx, hold.restriction, `The level fell to ${level}.`);
  if (!isRisky(level)) return null;

  const imposes = move === "impose" && look.metered && (await isEnforcing(services, tx));
  // An unchanged scan is no new evidence.
  if (look.status === "unchanged" && !imposes) return null;
  const reason = describeScan(level, due);
  const caseId = await openCase(services, tx, {
    accountId,
    kind: "non_payment_abuse",
    riskLevel: level,
    summary: reason,
  });
  if (imposes) {
    if (hold && hold.restriction.subject !== key.subject)
      await lift(services, tx, hold.restriction, "It moved to a new subscription.");
    const amount = restrictionAmount(
      level,
      due,
      paid && { amount: paid.total, currency: paid.currency },
    );
    await impose(services, tx, {
      ...key,
      kind: RESTRICTION_FOR[level],
      reason,
      amount,
      currency: due.currency,
      scanId,
      caseId,
    });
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
    standsIn: look.standsIn,
    paymentMethod: paymentMethod?.id,
    cardBrand: paymentMethod?.card?.brand,
    cardLast4: paymentMethod?.card?.last4,
    evaluation,
    evaluatedAt: look.evaluatedAt,
    riskLevel,
    caseId: await applyPolicy(services, tx, id, account.id, look),
    createdAt: services.billingNow(),
  });
  if (status !== "failed") await updateSubscription(tx, subscription, { lastScanId: id });
  if (look.passing) await ensureJob(tx, "scan_customer", customer, services.now() + RETRY_AFTER);
  await addStripeCalls(tx, id, look.trail);
}
