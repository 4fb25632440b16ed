import { findOldestJobTime, listRecentCalls } from "@/db/queries/dashboard/health";
import { isStoreError, messageOf } from "@/lib/platform/errors";
import type { AccountApiName, BillingApiName, Mode } from "@/lib/platform/modes";
import { SECOND } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import { readRadarStatus } from "@/lib/stripe/radar-choice";
import { isProblem, plainText } from "./check";
import { checkDecisions } from "./decision-check";
import { checkCustomerLink, checkMeter, checkPlan, checkStore } from "./diagnose";
import { checkMail } from "./mail-check";
import { checkScanParameters, SCAN_PATHS } from "./radar-checks";
import { checkWarnings } from "./warning-checks";
import { checkEventTypes, readEventTypes } from "./webhook-checks";

export interface Health {
  status: "ok" | "unavailable";
  mode: Mode;
  warnings: string[];
  /** The APIs in use. Null where the Stripe account has neither generation. */
  radar?: { account_api: AccountApiName | null; billing_api: BillingApiName | null };
  webhook_events?: { missing: string[]; ignored: string[] };
}

/** This route needs no key, so it says what is wrong, and not whose it is or what Stripe said of it. */
const PRIVATE = {
  decisions: "Sign-ups or logins have failed to be decided. Run `gatehouse doctor`.",
  link: "An attempt replaced an account's Customer, so Radar's link was lost. See /admin/health.",
  mail: "Mail is not being sent. Run `gatehouse doctor`.",
  scans: "Stripe refuses scans for a missing or unknown parameter. See /admin/health.",
};

async function readStored(services: Services): Promise<Omit<Health, "mode">> {
  const { read } = services.db;
  const [account, billing] = [
    await readRadarStatus(services, "account"),
    await readRadarStatus(services, "billing"),
  ];
  const decisions = await checkDecisions(services, read);
  const events = await readEventTypes(services, read);
  const checks = [
    ...(await checkMeter(services, read)),
    ...(await checkPlan(services)),
    ...checkEventTypes(events),
    checkStore(services),
  ];
  const without = [account.api === null && "attempts", billing.api === null && "scans"].filter(
    Boolean,
  );
  const warnings = [
    isProblem(decisions) && PRIVATE.decisions,
    (await checkCustomerLink(services, read)).length > 0 && PRIVATE.link,
    checkScanParameters(await listRecentCalls(read, SCAN_PATHS)).length > 0 && PRIVATE.scans,
    isProblem(await checkMail(services, read)) && PRIVATE.mail,
    without.length > 0 &&
      `The Stripe account has no Radar API for ${without.join(" or ")}, so our own rules work alone.`,
    ...(await checkWarnings(services, read)).map(({ finding }) => plainText(finding)),
    ...checks.filter(isProblem).map(({ finding }) => plainText(finding)),
  ];
  return {
    status: decisions.down ? "unavailable" : "ok",
    warnings: warnings.filter((warning) => typeof warning === "string"),
    radar: { account_api: account.api, billing_api: billing.api },
    webhook_events: events,
  };
}

/** To serve is to read the database and decide: while Stripe is down, visitors still get in. */
export async function checkHealth(services: Services): Promise<Health> {
  const { db, config, warnings, log } = services;
  const { mode } = config;
  try {
    const { status, ...stored } = await readStored(services);
    return { status, mode, ...stored, warnings: [...warnings, ...stored.warnings] };
  } catch (error) {
    if (!db.outage()) log.error({ err: error }, "The database can't be read");
    const cause = isStoreError(error) ? messageOf(error) : "The database can't be read.";
    return { status: "unavailable", mode, warnings: [cause, ...warnings] };
  }
}

/** It tells a load balancer to send its requests elsewhere. */
export const stoppingHealth = ({ config: { mode } }: Services): Health => ({
  status: "unavailable",
  mode,
  warnings: ["This server is stopping."],
});

/** In Prometheus's text format. */
export async function renderMetrics({ db, metrics, now }: Services): Promise<string> {
  metrics.oldestJob.set(
    Math.max(now() - ((await findOldestJobTime(db.read)) ?? Infinity), 0) / SECOND,
  );
  return metrics.registry.metrics();
}
