import { findAccountByCustomer } from "@/db/accounts";
import { findPendingSignal } from "@/db/attempts";
import { ensureJob } from "@/db/jobs";
import { NO_LOCK } from "@/db/locks";
import { getMeta, setMeta } from "@/db/meta";
import type { Services } from "@/lib/services";
import { readEvent } from "@/lib/stripe/events";
import { MINUTE } from "@/lib/time";

export const WEBHOOK_PATH = "/api/stripe/webhook";

/** These matter for any Customer, since a run would meet them too. */
const BILLING_EVENTS =
  /^(customer\.subscription\.|invoice\.(paid|payment_|marked_uncollectible|voided|finalized))/;
/** These matter only for a Customer who has an account. */
const WALLET_EVENTS =
  /^(customer\.(updated|deleted)|payment_method\.|setup_intent\.succeeded|payment_intent\.(succeeded|payment_failed|canceled))/;
const METER_ERRORS = /^v1\.billing\.meter\.(error_report_triggered|no_meter_found)$/;

const SIGNAL_READY = "v2.signals.account_evaluation.complete";

/** For the health checks. At most once a minute, since anyone can post here. */
async function noteArrival(
  { db, now }: Services,
  key: "webhook_received_at" | "webhook_refused_at",
): Promise<void> {
  const [received, refused] = [
    Number(await getMeta(db.read, "webhook_received_at")),
    Number(await getMeta(db.read, "webhook_refused_at")),
  ];
  const due =
    key === "webhook_received_at"
      ? received < Math.max(refused, now() - MINUTE)
      : refused < now() - MINUTE;
  if (due) await db.write((tx) => setMeta(tx, key, String(now())), NO_LOCK);
}

/** Resolves only once the work that the event calls for is stored. */
export async function receiveWebhook(
  services: Services,
  body: Buffer,
  signature: string,
): Promise<"received" | "bad_signature" | "bad_event"> {
  const { db, now, config, log } = services;
  const signed = services.stripe.isSigned(body, signature);
  if (signed || signature)
    await noteArrival(services, signed ? "webhook_received_at" : "webhook_refused_at");
  if (!signed) return "bad_signature";
  const event = readEvent(body);
  if (!event) return "bad_event";
  const { type, customer, livemode } = event;
  // The other mode's Customers don't exist for our key.
  if (livemode === (config.mode !== "live")) return "received";
  if (METER_ERRORS.test(type)) {
    log.warn({ type }, "Stripe could not count some meter events");
    await db.write((tx) => setMeta(tx, "meter_error_at", String(now())), NO_LOCK);
  }
  const pending =
    type === SIGNAL_READY &&
    event.relatedObject &&
    (await findPendingSignal(db.read, event.relatedObject));
  if (pending) await db.write((tx) => ensureJob(tx, "evaluate_late", pending.id, now()), NO_LOCK);
  if (!customer) return "received";
  const matters =
    BILLING_EVENTS.test(type) ||
    (WALLET_EVENTS.test(type) && (await findAccountByCustomer(db.read, customer)));
  if (matters) await db.write((tx) => ensureJob(tx, "sync_customer", customer, now()), NO_LOCK);
  return "received";
}
