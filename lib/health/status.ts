import { findOldestJobTime } from "@/db/dashboard/health";
import { isStoreError, messageOf } from "@/lib/errors";
import type { Services } from "@/lib/services";
import { SECOND } from "@/lib/time";
import type { Mode } from "@/lib/words";
import type { Check } from "./check";
import { checkCustomerLink, checkMeter, checkStore } from "./diagnose";

export interface Health {
  status: "ok" | "unavailable";
  mode: Mode;
  warnings: string[];
}

/** Only the database is needed to serve: while Stripe is down, visitors still get in. */
export async function checkHealth(services: Services): Promise<Health> {
  const { db, config, warnings, log } = services;
  const { mode } = config;
  let lost: Check[], uncounted: Check[];
  try {
    lost = await checkCustomerLink(services, db.read);
    uncounted = await checkMeter(services, db.read);
  } catch (error) {
    if (!db.outage()) log.error({ err: error }, "The database can't be read");
    const cause = isStoreError(error) ? messageOf(error) : "The database can't be read.";
    return { status: "unavailable", mode, warnings: [cause, ...warnings] };
  }
  // This route needs no key, so it says that a link was lost, and not whose.
  const link = lost.map(
    () => "An attempt replaced an account's Customer, so Radar's link was lost. See /admin/health.",
  );
  const store = checkStore(services);
  return {
    status: "ok",
    mode,
    warnings: [
      ...warnings,
      ...link,
      ...uncounted.map(({ finding }) => finding),
      ...(store.verdict === "ok" ? [] : [store.finding]),
    ],
  };
}

/** In Prometheus's text format. */
export async function renderMetrics({ db, metrics, now }: Services): Promise<string> {
  metrics.oldestJob.set(
    Math.max(now() - ((await findOldestJobTime(db.read)) ?? Infinity), 0) / SECOND,
  );
  return metrics.registry.metrics();
}
