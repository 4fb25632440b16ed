/** The totals that pass over every subscription and invoice. Where those are many, the worker adds them up ahead. */
import { z } from "zod";
import type { Reader } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import { countScannable } from "@/db/queries/billing/subscriptions";
import { countFollowingInvoices, sumAtRisk, type AtRisk } from "@/db/queries/dashboard/money";
import { getJsonMeta, setMeta } from "@/db/queries/system/meta";
import { MINUTE } from "@/lib/platform/time";
import { RISK_LEVELS } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";

export const REFRESH_MS = MINUTE;

/** Fewer take a page only a few milliseconds. */
const MANY_SUBSCRIPTIONS = 1000;

const counted = { riskLevel: z.enum(RISK_LEVELS).nullable(), n: z.number() };
const Stored = z.object({
  at: z.number(),
  atRisk: z.array(z.object({ ...counted, currency: z.string().nullable(), amount: z.number() })),
  invoices: z.array(z.object({ ...counted, state: z.string() })),
});
type Stored = z.infer<typeof Stored>;

export type BillingTotals = Pick<Stored, "invoices"> & { atRisk: AtRisk };

const addUp = async (db: Reader): Promise<BillingTotals> => ({
  atRisk: await sumAtRisk(db),
  invoices: await countFollowingInvoices(db),
});

async function findStored({ db, now }: Services, maxAge: number): Promise<Stored | null> {
  const stored = await getJsonMeta(db.read, "billing_totals", Stored);
  return stored && Math.abs(now() - stored.at) < maxAge ? stored : null;
}

/** Without a worker they are added up afresh, which is only slower. */
export async function getBillingTotals(services: Services): Promise<BillingTotals> {
  return (await findStored(services, 2 * REFRESH_MS)) ?? addUp(services.db.longRead);
}

export async function refreshBillingTotals(services: Services): Promise<void> {
  const { db, now } = services;
  // Another worker has just done it.
  if (await findStored(services, REFRESH_MS / 2)) return;
  if ((await countScannable(db.longRead)) < MANY_SUBSCRIPTIONS) return;
  const totals = JSON.stringify({ at: now(), ...(await addUp(db.longRead)) });
  await db.write((tx) => setMeta(tx, "billing_totals", totals), NO_LOCK);
}
