/** One real sign-up, login, scan and payment, made against the simulator. The data is copies of these. */
import { randomUUID } from "node:crypto";
import { getAttempt, type Attempt } from "@/db/queries/attempts/attempts";
import {
  findPaymentEvaluation,
  type PaymentEvaluationRow,
} from "@/db/queries/billing/payment-evaluations";
import { listStripeCalls, type Exchange } from "@/db/queries/stripe/stripe-calls";
import { must, only } from "@/db/rows";
import { scorePayment } from "@/lib/billing/payment-evaluation";
import { decideAttempt, recordApiOutcome } from "@/lib/gate/api-attempt";
import { workUntilIdle } from "@/lib/jobs/worker";
import { newId } from "@/lib/platform/ids";
import type { AttemptType } from "@/lib/risk/vocabulary";
import { scanSubscription, type ScanResult } from "@/lib/scans/scan-subscription";
import type { Services } from "@/lib/services";
import { askAll, backgroundStripe } from "@/lib/stripe/ask";
import { listSubscriptions } from "@/lib/stripe/subscriptions";
import { HANDLERS } from "@/lib/worker/worker";
import { USER_AGENT } from "./people";

/** What the simulator has made for the models. */
export interface AtStripe {
  radarSession: string;
  /** A Customer with a metered subscription. */
  subscriber: string;
}

interface Model<Row> {
  row: Row;
  calls: Exchange[];
}

export interface Models extends Record<AttemptType, Model<Attempt>> {
  scan: ScanResult;
  payment: Model<PaymentEvaluationRow>;
}

async function makeAttempt(
  services: Services,
  type: AttemptType,
  radarSession: string,
): Promise<Model<Attempt>> {
  const id = newId("att");
  const client = { deviceId: "model", ip: "203.0.113.7", userAgent: USER_AGENT };
  await decideAttempt(services, {
    id,
    type,
    email: "model@example.com",
    externalId: null,
    customer: null,
    radarSession,
    ...client,
  });
  await recordApiOutcome(services, id, "success");
  await workUntilIdle(services, HANDLERS);
  const { read } = services.db;
  return { row: await getAttempt(read, id), calls: await listStripeCalls(read, id) };
}

async function makeScan(services: Services, customer: string): Promise<ScanResult> {
  const listed = await askAll(backgroundStripe(services, "job"), (after) =>
    listSubscriptions(after, customer),
  );
  if (!listed.ok) throw new Error(listed.error.message);
  const mayEvaluate = (): Promise<boolean> => Promise.resolve(true);
  const scan = must(await scanSubscription(services, only(listed.value), { mayEvaluate }));
  if (!scan.evaluation) throw new Error(`The model's scan went unscored: ${scan.reason}`);
  return scan;
}

async function makePayment(services: Services, scan: ScanResult): Promise<Models["payment"]> {
  const id = newId("pay");
  const params = {
    customer_details: { customer: scan.customer },
    payment_details: {
      amount: 4900,
      currency: "usd",
      payment_method_details: { payment_method: must(scan.paymentMethod).id },
    },
  };
  const answer = await scorePayment(services, id, params, { askedBy: "bench" });
  if (!answer.ok) throw new Error(answer.error.message);
  const { read } = services.db;
  return {
    row: must(await findPaymentEvaluation(read, id)),
    calls: await listStripeCalls(read, id),
  };
}

export async function makeModels(services: Services, atStripe: AtStripe): Promise<Models> {
  const registration = await makeAttempt(services, "registration", atStripe.radarSession);
  const login = await makeAttempt(services, "login", atStripe.radarSession);
  const scan = await makeScan(services, atStripe.subscriber);
  return { registration, login, scan, payment: await makePayment(services, scan) };
}

/** Another id of Stripe's, of the same kind and length. */
export function fresh(id: string | null): string {
  const random = randomUUID();
  return `${id?.slice(0, -18)}${random.slice(0, 6)}${random.slice(-12)}`;
}

/** The model's ids and emails, each with the copy's. */
export type Swaps = [string | null, string][];

export const reworded = (text: string, swaps: Swaps): string =>
  swaps.reduce((changed, [from, to]) => (from ? changed.replaceAll(from, to) : changed), text);

export const copyCalls = (calls: Exchange[], swaps: Swaps, createdAt: number): Exchange[] =>
  calls.map(({ method, path, apiVersion, request, status, response, requestId, fault, error }) => ({
    method,
    apiVersion,
    status,
    fault,
    error,
    createdAt,
    durationMs: 150 + (createdAt % 200),
    path: reworded(path, swaps),
    request: request && reworded(request, swaps),
    response: response && reworded(response, swaps),
    requestId: fresh(requestId),
  }));
