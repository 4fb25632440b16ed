/** Subscriptions with their invoices and prepayments, a run for each day, and payments at other processors. */
import { eq } from "drizzle-orm";
import type { Tx } from "@/db/connection";
import { inserter, updater } from "@/db/prepared";
import { tallyScan } from "@/db/queries/attempts/tallies";
import { addPaymentEvaluation } from "@/db/queries/billing/payment-evaluations";
import { priceCase } from "@/db/queries/cases/case-money";
import { addEvidence } from "@/db/queries/cases/cases";
import { addRestriction } from "@/db/queries/cases/restrictions";
import { addRun } from "@/db/queries/scans/runs";
import type { Scan } from "@/db/queries/scans/scans";
import { must } from "@/db/rows";
import { invoices, prepayments, runs, scans, subscriptions } from "@/db/schema";
import { newId } from "@/lib/platform/ids";
import { DAY } from "@/lib/platform/time";
import { describeScan } from "@/lib/risk/scan-policy";
import { suspicionOf } from "@/lib/risk/suspicion";
import type { ScoredLevel } from "@/lib/risk/vocabulary";
import type { Seeding } from "./attempts";
import { copyCalls, fresh, reworded, type Swaps } from "./models";
import type { Person } from "./people";

export interface Subscriber extends Person {
  nth: number;
  subscription: string;
  paymentMethod: string;
  periodEnd: number;
  /** The last one, which an unchanged scan carries over. */
  evaluation?: { id: string; at: number };
}

const insertSubscription = inserter(subscriptions);
const updateSubscription = updater(subscriptions);
const insertInvoice = inserter(invoices);
const insertPrepayment = inserter(prepayments);
const insertScan = inserter(scans);

const currency = "usd";
const amountOf = (nth: number): number => 1000 + ((nth * 37) % 9000);

/** Of every hundred subscribers, two are elevated and one is highest. */
const levelOf = (nth: number): ScoredLevel =>
  nth % 100 === 2 ? "highest" : nth % 100 < 2 ? "elevated" : "normal";

/** With two invoices behind it. One subscriber in four has prepaid. */
export async function addSubscriber(
  { services, store: { tx }, models }: Seeding,
  person: Person,
  nth: number,
): Promise<Subscriber> {
  const [now, accountId, amount] = [services.now(), person.id, amountOf(nth)];
  const subscription = fresh(models.scan.subscription);
  const paymentMethod = fresh(must(models.scan.paymentMethod).id);
  const periodEnd = now + 31 * DAY;
  await insertSubscription(tx, {
    id: subscription,
    accountId,
    status: "active",
    metered: true,
    currency,
    paymentMethod,
    periodStart: now,
    periodEnd,
    cancelAtPeriodEnd: false,
    readAt: now,
  });
  for (const createdAt of [now - 30 * DAY, now])
    await insertInvoice(tx, {
      id: fresh(subscription.replace("sub_", "in_")),
      accountId,
      subscription,
      currency,
      state: "paid",
      debt: "none",
      total: amount,
      amountDue: amount,
      amountPaid: amount,
      riskLevel: levelOf(nth),
      createdAt,
      paidAt: createdAt,
    });
  if (nth % 4 === 3)
    await insertPrepayment(tx, {
      id: newId("pre"),
      accountId,
      state: "paid",
      customer: person.customer,
      paymentMethod,
      amount,
      currency,
      paymentIntent: fresh(subscription.replace("sub_", "pi_")),
      coversFrom: now,
      createdAt: now,
      paidAt: now,
      creditedAt: now,
    });
  return { ...person, nth, subscription, paymentMethod, periodEnd };
}

/** Returns the case. */
async function restrictSubscriber(
  tx: Tx,
  { id: accountId, nth, subscription }: Subscriber,
  scanId: string,
  now: number,
): Promise<string> {
  const [level, due] = [levelOf(nth), { amount: amountOf(nth), currency }];
  const reason = describeScan(level, due);
  const suspicion = suspicionOf({ kind: "non_payment_abuse", summary: reason, level });
  const { id: caseId } = await addEvidence(tx, accountId, suspicion, now);
  const key = { accountId, source: "scan", subject: subscription } as const;
  await addRestriction(tx, { ...key, kind: "limited", reason, ...due, scanId, caseId }, now);
  return caseId;
}

async function addScan(
  { services, store, models: { scan: model } }: Seeding,
  subscriber: Subscriber,
  { runId, afresh }: { runId: string; afresh: boolean },
): Promise<Scan> {
  const { tx } = store;
  const { id: accountId, nth, customer, subscription, paymentMethod, periodEnd } = subscriber;
  const [id, createdAt, riskLevel] = [newId("scan"), services.now(), levelOf(nth)];
  const last = subscriber.evaluation;
  const evaluation = last && !afresh ? last : { id: fresh(model.evaluation), at: createdAt };
  subscriber.evaluation = evaluation;
  const restricts = !last && riskLevel !== "normal";
  const scan = await insertScan(tx, {
    id,
    runId,
    accountId,
    subscription,
    customer,
    periodEnd,
    paymentMethod,
    createdAt,
    status: evaluation === last ? "unchanged" : "evaluated",
    amount: amountOf(nth),
    currency,
    cardBrand: "visa",
    cardLast4: "4242",
    evaluation: evaluation.id,
    evaluatedAt: evaluation.at,
    riskLevel,
    evidence: { findings: [], unknown: {} },
    policyVersion: 1,
    caseId: restricts ? await restrictSubscriber(tx, subscriber, id, createdAt) : null,
  });
  await tallyScan(tx, scan);
  await updateSubscription(tx, subscription, { lastScanId: id });
  if (restricts) await priceCase(tx, accountId);
  const swaps: Swaps = [
    [model.customer, customer],
    [model.subscription, subscription],
    [must(model.paymentMethod).id, paymentMethod],
    [model.evaluation, evaluation.id],
  ];
  // An unchanged scan only previews the invoice.
  const calls = evaluation === last ? model.trail.slice(0, 1) : model.trail;
  await store.addCalls(id, copyCalls(calls, swaps, createdAt));
  return scan;
}

/** It scans every subscriber, and evaluates the new ones and a seventh of the others. */
export async function addDailyRun(
  seeding: Seeding,
  subscribers: Subscriber[],
  day: number,
): Promise<void> {
  const [{ tx }, now] = [seeding.store, seeding.services.now()];
  const runId = must(await addRun(tx, "schedule", now)).id;
  let evaluated = 0;
  for (const subscriber of subscribers) {
    const afresh = (subscriber.nth + day) % 7 === 0;
    const { status } = await addScan(seeding, subscriber, { runId, afresh });
    if (status === "evaluated") evaluated += 1;
  }
  await tx
    .update(runs)
    .set({ state: "finished", evaluated, unchanged: subscribers.length - evaluated, endedAt: now })
    .where(eq(runs.id, runId));
}

export async function addPayment(
  { services, store, models }: Seeding,
  { customer }: Person,
): Promise<void> {
  const { row, calls } = models.payment;
  const [id, evaluation, createdAt] = [newId("pay"), fresh(row.evaluation), services.now()];
  const swaps: Swaps = [
    [row.evaluation, evaluation],
    [row.payer, customer],
  ];
  await addPaymentEvaluation(store.tx, {
    ...row,
    id,
    evaluation,
    payer: customer,
    createdAt,
    request: reworded(row.request, swaps),
    reply: reworded(row.reply, swaps),
  });
  await store.addCalls(id, copyCalls(calls, swaps, createdAt));
}
