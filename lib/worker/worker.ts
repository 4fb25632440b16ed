/** All that a worker does. */
import type { Tx } from "@/db/connection";
import { lock, NO_LOCK } from "@/db/locks";
import { deleteOldQuarters, foldTallies } from "@/db/queries/attempts/tallies";
import { listMisplacedCases, priceCase } from "@/db/queries/cases/case-money";
import { deleteMailDomainsBefore } from "@/db/queries/evidence/mail-domains";
import { packCalls } from "@/db/queries/stripe/call-packs";
import { deleteAlertsBefore } from "@/db/queries/system/alerts";
import { deleteIdempotencyKeysBefore } from "@/db/queries/system/idempotency-keys";
import { reviveJobs, type JobKind } from "@/db/queries/system/jobs";
import { setMeta } from "@/db/queries/system/meta";
import { deleteLapsedThrottles } from "@/db/queries/system/throttles";
import { forget } from "@/db/queries/upkeep/retention";
import { KEY_LIFETIME } from "@/lib/api/idempotency";
import { syncChargeJob } from "@/lib/billing/disputes";
import { finishPrepaymentJob } from "@/lib/billing/finish-prepayment";
import { creditPrepaymentJob } from "@/lib/billing/prepayment-credit";
import { syncCustomerJob } from "@/lib/billing/sync";
import { collectInvoicesJob, reviewOverdueInvoices } from "@/lib/billing/unpaid-invoices";
import { followEventJob } from "@/lib/billing/webhook";
import { REFRESH_MS, refreshBillingTotals } from "@/lib/dashboard/billing-totals";
import { backtestJob } from "@/lib/evidence/backtest";
import { lookUpMailServerJob, MAIL_DOMAIN_LIFETIME } from "@/lib/evidence/mail-servers/job";
import { watchApiSignUps } from "@/lib/gate/api-surge";
import { expireChallengeJob, mailCodeJob } from "@/lib/gate/challenge";
import { mailConfirmationJob } from "@/lib/gate/confirmation-mail";
import { lateEvaluationJob } from "@/lib/gate/late-evaluation";
import { reportOutcomeJob } from "@/lib/gate/outcome";
import { mailResetJob } from "@/lib/gate/password-reset";
import { HEARTBEAT_MS } from "@/lib/health/diagnose";
import { recheckRadar } from "@/lib/health/radar-probe";
import { watchHealth } from "@/lib/health/watch";
import { recheckDestinations } from "@/lib/health/webhook-checks";
import type { Handlers } from "@/lib/jobs/handler";
import { repeat, workOnJobs } from "@/lib/jobs/worker";
import { ALERT_LIFETIME, deliverAlertsJob } from "@/lib/notify/alerts/job";
import { forgetOldRefusals, recheckMail } from "@/lib/notify/mail/trouble";
import { deliverWebhookJob } from "@/lib/notify/webhooks";
import { issueEarlyInvoiceJob } from "@/lib/plan/early-invoice";
import { endPlanJob } from "@/lib/plan/end-plan";
import { billLastUsageJob } from "@/lib/plan/last-usage";
import { reportUsageJob } from "@/lib/plan/report-usage";
import { evaluateTrialCardJob } from "@/lib/plan/trial-card";
import { DAY, HOUR, MINUTE, SECOND } from "@/lib/platform/time";
import { yieldToRequests } from "@/lib/platform/yield-to-requests";
import { deleteLapsedHashes } from "@/lib/privacy/erase";
import { mailCreditJob, mailRestrictionJob } from "@/lib/restrictions/notices";
import { ringVerdictJob } from "@/lib/review/rings/carry-out";
import { scanCustomerJob } from "@/lib/scans/scan-customer";
import { runDueScans } from "@/lib/scans/schedule";
import type { Services } from "@/lib/services";

export const HANDLERS: Handlers<Services> = {
  report_outcome: reportOutcomeJob,
  evaluate_late: lateEvaluationJob,
  expire_challenge: expireChallengeJob,
  look_up_mail_server: lookUpMailServerJob,
  mail_code: mailCodeJob,
  mail_reset: mailResetJob,
  mail_confirmation: mailConfirmationJob,
  mail_restriction: mailRestrictionJob,
  mail_credit: mailCreditJob,
  report_usage: reportUsageJob,
  sync_customer: syncCustomerJob,
  sync_charge: syncChargeJob,
  follow_event: followEventJob,
  scan_customer: scanCustomerJob,
  evaluate_trial_card: evaluateTrialCardJob,
  bill_last_usage: billLastUsageJob,
  end_plan: endPlanJob,
  collect_invoices: collectInvoicesJob,
  settle_prepayment: finishPrepaymentJob,
  credit_prepayment: creditPrepaymentJob,
  issue_early_invoice: issueEarlyInvoiceJob,
  ring_verdict: ringVerdictJob,
  deliver_webhook: deliverWebhookJob,
  deliver_alerts: deliverAlertsJob,
  backtest: backtestJob,
};

/** Money hangs on these, so they are never given up for good. */
const OWED: JobKind[] = [
  "report_usage",
  "bill_last_usage",
  "end_plan",
  "settle_prepayment",
  "credit_prepayment",
  "sync_customer",
  "sync_charge",
];

export async function cleanUp({ db, now }: Services): Promise<void> {
  const steps: ((tx: Tx) => Promise<void>)[] = [
    (tx) => deleteIdempotencyKeysBefore(tx, now() - KEY_LIFETIME),
    (tx) => deleteMailDomainsBefore(tx, now() - MAIL_DOMAIN_LIFETIME),
    (tx) => deleteLapsedThrottles(tx, now()),
    (tx) => deleteAlertsBefore(tx, now() - ALERT_LIFETIME),
    (tx) => reviveJobs(tx, OWED, now()),
    (tx) => foldTallies(tx, now()),
    (tx) => deleteOldQuarters(tx, now()),
  ];
  // A commit for each, so that none holds one table's rows while it waits for another's.
  for (const step of steps) await db.write(step, [lock.row("tidy")]);
  for (const accountId of await listMisplacedCases(db.longRead))
    await db.write((tx) => priceCase(tx, accountId), [lock.account(accountId)]);
}

/** Forgets what RETENTION_DAYS says to, and packs the older calls to Stripe. It leaves logins room between its steps. */
export async function applyRetention(
  { db, now, config }: Services,
  signal: AbortSignal,
): Promise<void> {
  const forgetting =
    config.retentionDays > 0 ? [forget(db, now() - config.retentionDays * DAY)] : [];
  for (const steps of [...forgetting, packCalls(db, now() - DAY - HOUR)])
    while (!signal.aborted && !(await steps.next()).done) await yieldToRequests();
}

/** Resolves once the signal has fired, and the work in hand is finished or handed back. */
export async function runWorker(services: Services, signal: AbortSignal): Promise<void> {
  const beat = (): Promise<void> =>
    services.db.write((tx) => setMeta(tx, "worker_seen_at", String(services.now())), NO_LOCK);
  await Promise.all([
    repeat(services, HEARTBEAT_MS, signal, beat),
    workOnJobs(services, HANDLERS, signal),
    repeat(services, SECOND / 2, signal, () => runDueScans(services, signal)),
    repeat(services, 2 * SECOND, signal, () => reviewOverdueInvoices(services)),
    repeat(services, MINUTE, signal, () => recheckRadar(services)),
    repeat(services, MINUTE, signal, () => watchHealth(services)),
    repeat(services, MINUTE, signal, () => watchApiSignUps(services)),
    repeat(services, REFRESH_MS, signal, () => refreshBillingTotals(services)),
    repeat(services, 5 * MINUTE, signal, () => recheckMail(services)),
    repeat(services, HOUR, signal, () => recheckDestinations(services)),
    repeat(services, HOUR, signal, () => cleanUp(services)),
    repeat(services, HOUR, signal, () => deleteLapsedHashes(services)),
    repeat(services, HOUR, signal, () => forgetOldRefusals(services)),
    repeat(services, HOUR, signal, () => applyRetention(services, signal)),
  ]);
}
