/** Every check that the database can answer. The doctor, the health page and the banner all show these. */
import { z } from "zod";
import type { Reader } from "@/db/connection";
import {
  countScoring,
  listFailedJobs,
  listRecentCalls,
  type CallResult,
} from "@/db/queries/dashboard/health";
import type { Job } from "@/db/queries/system/jobs";
import { getJsonMeta, getMeta } from "@/db/queries/system/meta";
import { failsForAddress } from "@/lib/notify/mail/deliver";
import { planRefusal } from "@/lib/plan/plan";
import { DAY, HOUR, MINUTE, SECOND } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import { readRadarStatus } from "@/lib/stripe/radar-choice";
import { checkAlerts } from "./alert-check";
import { checkCallers } from "./caller-checks";
import { timed, type Check } from "./check";
import { checkDecisions } from "./decision-check";
import { checkSignUpForm } from "./form-checks";
import { checkLocation } from "./location-checks";
import { checkMail } from "./mail-check";
import { checkRadarAccess, checkScanParameters, checkScoring } from "./radar-checks";
import { checkKey, WATCHED_PATHS } from "./stripe-checks";
import { checkWarnings } from "./warning-checks";
import { checkEventTypes, checkWebhooks, readEventTypes } from "./webhook-checks";

export const HEARTBEAT_MS = 5 * SECOND;

async function checkWorker({ now }: Services, db: Reader): Promise<Check> {
  const id = "worker";
  const seen = Number(await getMeta(db, "worker_seen_at"));
  if (seen > now() - 6 * HEARTBEAT_MS) return { id, verdict: "ok", finding: "It is running." };
  const effect = "so codes, reports and scans wait.";
  const finding = seen
    ? timed`None has run since ${{ at: seen }}, ${effect}`
    : `None is running, ${effect}`;
  return {
    id,
    verdict: "warning",
    finding,
    fix: "Start `gatehouse serve` without --no-worker, or `gatehouse worker`.",
  };
}

function checkJobs(jobs: Job[]): Check {
  const id = "jobs";
  const failed = jobs.filter(({ state }) => state === "failed");
  const [worst = jobs.find(({ tries }) => tries >= 5)] = failed;
  if (!worst) return { id, verdict: "ok", finding: "None has been given up, or keeps failing." };
  const count =
    failed.length > 0
      ? `${failed.length} given up`
      : `${jobs.length} failing, and being tried again`;
  return {
    id,
    verdict: failed.length > 0 ? "failing" : "warning",
    finding: `${count}. One, ${worst.kind}, says: ${worst.lastError}`,
    fix: "Fix the cause, then retry them on /admin/health.",
  };
}

/** From this process's memory, since it is what the database could not store. */
export function checkStore({ db, config }: Services): Check {
  const id = "database";
  const lastWriteError = db.lastWriteError();
  if (!lastWriteError || lastWriteError.at < Date.now() - 15 * MINUTE)
    return { id, verdict: "ok", finding: "No write has failed lately." };
  return {
    id,
    // If this can be shown, PostgreSQL is back.
    verdict: config.databaseUrl ? "warning" : "failing",
    finding: timed`A write failed at ${{ at: lastWriteError.at }}. ${lastWriteError.message}`,
    fix: config.databaseUrl
      ? "PostgreSQL's own log has the cause. While it takes no write, no attempt is decided."
      : "Free disk space in DATA_DIR, or end the process that holds the lock. Meanwhile no attempt is decided.",
  };
}

function checkBreaker({ breaker }: Services): Check[] {
  const finding =
    "It is open: Stripe has stopped answering, so visitors get in without waiting, and are scored later.";
  return breaker.isOpen
    ? [
        {
          id: "breaker",
          verdict: "warning",
          finding,
          fix: "It closes by itself once Stripe answers.",
        },
      ]
    : [];
}

const LostLink = z.object({ at: z.number(), from: z.string(), to: z.string() });

export async function checkCustomerLink({ now }: Services, db: Reader): Promise<Check[]> {
  const lost = await getJsonMeta(db, "link_lost", LostLink);
  if (!lost || lost.at < now() - 7 * DAY) return [];
  const finding = timed`Radar's link was lost: at ${{ at: lost.at }} an attempt replaced an account's Customer ${lost.from} with ${lost.to}.`;
  return [
    {
      id: "customers",
      verdict: "warning",
      finding,
      fix: "Pass your own `customer` at sign-up, or bill the one that Gatehouse returns.",
    },
  ];
}

export async function checkMeter({ now }: Services, db: Reader): Promise<Check[]> {
  const at = Number(await getMeta(db, "meter_error_at"));
  if (at < now() - DAY) return [];
  const finding = timed`At ${{ at }} Stripe reported meter events that it accepted but could not count.`;
  return [
    { id: "usage", verdict: "warning", finding, fix: "See the meter in Stripe's dashboard." },
  ];
}

export async function checkPlan(services: Services): Promise<Check[]> {
  const finding = await planRefusal(services);
  const fix =
    "Name a metered price on an active meter that sums raw events, as docs/billing.md says.";
  return finding ? [{ id: "plan", verdict: "failing", finding, fix }] : [];
}

/** `fresh` are calls that were just made, and count before those on record. */
export async function diagnose(services: Services, fresh: CallResult[] = []): Promise<Check[]> {
  const {
    db: { read },
    config,
    now,
    warnings,
  } = services;
  const calls = [...fresh, ...(await listRecentCalls(read, [null, ...WATCHED_PATHS]))];
  const jobs = await listFailedJobs(read);
  const hasRadar = (await readRadarStatus(services, "account")).api !== null;
  return [
    checkStore(services),
    await checkDecisions(services, read),
    checkKey(config, calls),
    ...checkBreaker(services),
    ...(await checkRadarAccess(services, calls)),
    ...(hasRadar ? checkScoring(await countScoring(read, now() - HOUR)) : []),
    ...(await checkWarnings(services, read)),
    ...(await checkCallers(services, read)),
    ...checkScanParameters(calls),
    ...(await checkPlan(services)),
    ...(await checkCustomerLink(services, read)),
    ...(await checkMeter(services, read)),
    await checkWebhooks(services, read),
    ...checkEventTypes(await readEventTypes(services, read)),
    await checkMail(services, read),
    ...(await checkAlerts(read)),
    ...(await checkSignUpForm(services, read)),
    ...checkLocation(services),
    await checkWorker(services, read),
    // One that nobody could fix in a week stays on the health page, and leaves the banner.
    checkJobs(jobs.filter((job) => job.dueAt > now() - 7 * DAY && !failsForAddress(job))),
    ...[...warnings].map((finding, index): Check => ({
      id: "setup",
      number: index + 1,
      verdict: "warning",
      finding,
    })),
  ];
}
