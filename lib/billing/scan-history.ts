import type { Reader } from "@/db/connection";
import { listInForce, type Restriction } from "@/db/restrictions";
import { findScan, type Scan } from "@/db/scans";
import { findSubscription } from "@/db/subscriptions";
import { ENDED_STATUSES, isOneOf } from "@/lib/words";

export interface ScanHistory {
  /** The subscription's newest scan that did not fail. */
  last: Scan | null;
  /** The hold that this subscription's scans answer for, with the scan that imposed it. */
  hold: { restriction: Restriction; basis: Scan } | null;
}

/** A metered subscription answers for the hold of one that has ended: cancelling sheds none. */
export async function readScanHistory(db: Reader, subscriptionId: string): Promise<ScanHistory> {
  const subscription = await findSubscription(db, subscriptionId);
  if (!subscription) return { last: null, hold: null };
  const holds = (await listInForce(db, subscription.accountId)).filter(
    ({ source }) => source === "scan",
  );
  let restriction = holds.find(({ subject }) => subject === subscriptionId);
  for (const other of restriction || !subscription.metered ? [] : holds) {
    if (isOneOf(ENDED_STATUSES, (await findSubscription(db, other.subject))?.status))
      restriction = other;
  }
  const basis = await findScan(db, restriction?.scanId);
  return {
    last: await findScan(db, subscription.lastScanId),
    hold: restriction && basis ? { restriction, basis } : null,
  };
}
