/** Fills a data folder with 30 days of attempts, modelled on real ones that it first makes against the simulator. */
import { randomBytes } from "node:crypto";
import type { Tx } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import { addAccount, updateAccount } from "@/db/queries/accounts/accounts";
import { addLink } from "@/db/queries/accounts/links";
import { addAttempt, getAttempt, type Attempt } from "@/db/queries/attempts/attempts";
import { addEvidence } from "@/db/queries/cases/cases";
import { addStripeCalls, listStripeCalls, type StripeCall } from "@/db/queries/stripe/stripe-calls";
import { createApiKey } from "@/lib/auth/api-keys";
import { decideAttempt, recordApiOutcome } from "@/lib/gate/api-attempt";
import { workUntilIdle } from "@/lib/jobs/worker";
import { parseConfig } from "@/lib/platform/config";
import { newId } from "@/lib/platform/ids";
import { DAY } from "@/lib/platform/time";
import { keysOf } from "@/lib/risk/history";
import { suspicionOf } from "@/lib/risk/suspicion";
import { SIGNAL_OF, type AttemptType } from "@/lib/risk/vocabulary";
import { withRuntime } from "@/lib/server/runtime";
import type { Services } from "@/lib/services";
import { createCustomer } from "@/lib/stripe/customers";
import { applyRetention, HANDLERS } from "@/lib/worker/worker";

export const AWKWARD = { device: "the-farm", email: "person-0@example.com", ip: "198.51.100.1" };
export const USER_AGENT =
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/142.0.0.0 Safari/537.36";

const BATCH = 1000;

export const emailOf = (person: number): string => `person-${person}@example.com`;
export const deviceOf = (person: number): string => `dev_${person.toString(36).padStart(21, "0")}`;
export const ipOf = (person: number): string =>
  `100.${64 + (person >> 16)}.${(person >> 8) & 255}.${person & 255}`;

interface Model {
  attempt: Attempt;
  calls: StripeCall[];
}

async function makeModel(
  services: Services,
  type: AttemptType,
  radarSession: string,
): Promise<Model> {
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
  return {
    attempt: await getAttempt(services.db.read, id),
    calls: await listStripeCalls(services.db.read, id),
  };
}

interface Crowd {
  people: { id: string; customer: string }[];
  /** Customers that the simulator has, for the first people, who will log in. */
  known: string[];
}

const fresh = (id: string | null): string =>
  `${id?.slice(0, -18)}${randomBytes(9).toString("hex")}`;

/**
 * One attempt in ten is a sign-up, and one in a hundred has a case. Of a million, one device has 5,000
 * sign-ups, one account 50,000 logins and one address 100,000 attempts.
 */
async function addOne(
  services: Services,
  tx: Tx,
  models: Model[],
  { people, known }: Crowd,
  n: number,
  createdAt: number,
): Promise<void> {
  const signsUp = n % 10 === 0;
  const model = models[signsUp ? 0 : 1];
  const person = signsUp
    ? people.length
    : n % 20 === 1
      ? 0
      : Math.floor(people.length * ((n * 0.618034) % 1));
  const email = emailOf(person);
  if (signsUp) {
    const { id } = await addAccount(tx, "api", email, createdAt);
    const customer = known[person] ?? fresh(model?.attempt.evaluatedCustomer ?? null);
    await updateAccount(tx, id, { customer });
    people.push({ id, customer });
  }
  const account = people[person];
  if (!model || !account) throw new Error("The seed lost its place.");

  const { type, evaluation, radarSession, evaluatedCustomer, explanation } = model.attempt;
  const own = {
    id: newId("att"),
    accountId: account.id,
    email,
    deviceId: n % 200 === 0 ? AWKWARD.device : deviceOf(person),
    ip: n % 10 === 2 ? AWKWARD.ip : ipOf(person),
    evaluation: fresh(evaluation),
    radarSession: fresh(radarSession),
    evaluatedCustomer: account.customer,
  };
  const suspicion =
    n % 100 === 3 &&
    suspicionOf({ kind: SIGNAL_OF[type], summary: explanation, level: "elevated" });
  const flagged = suspicion && {
    caseId: (await addEvidence(tx, account.id, suspicion, createdAt)).id,
    decision: "challenge" as const,
  };
  const times = { createdAt, evaluatedAt: createdAt, outcomeAt: createdAt, reportedAt: createdAt };
  await addAttempt(tx, { ...model.attempt, ...own, ...times, score: (n * 7) % 65, ...flagged });
  for (const key of keysOf({ ...own, occasion: type, at: createdAt }, services.locator))
    await addLink(tx, { ...key, accountId: account.id, attemptId: own.id, createdAt });

  const swaps = [
    [evaluation, own.evaluation],
    [radarSession, own.radarSession],
    [evaluatedCustomer, account.customer],
    [model.attempt.accountId, account.id],
    [model.attempt.email, email],
  ];
  const reworded = (text: string): string =>
    swaps.reduce((changed, [from, to]) => changed.replaceAll(from ?? "\0", to ?? ""), text);
  const calls = model.calls.map(
    ({ method, path, apiVersion, request, status, response, requestId, fault, error }) => ({
      ...{ method, apiVersion, status, fault, error, createdAt, durationMs: 150 + (n % 200) },
      ...{
        path: reworded(path),
        request: request && reworded(request),
        response: response && reworded(response),
        requestId: fresh(requestId),
      },
    }),
  );
  await addStripeCalls(tx, own.id, calls);
}

/** Returns an API key, and the id of the account with all the logins. */
export async function seed(
  settings: Record<string, string>,
  attempts: number,
  radarSession: string,
): Promise<{ key: string; busiest: string }> {
  const people: Crowd["people"] = [];
  let key = "";
  await withRuntime(parseConfig(settings), async ({ services }) => {
    const made = await createApiKey(services, "bench", "all");
    if (made.ok) key = made.value;
    const models = [
      await makeModel(services, "registration", radarSession),
      await makeModel(services, "login", radarSession),
    ];
    const known: string[] = [];
    while (known.length < 1000) {
      const customer = await services.stripe.send(createCustomer("bench", emailOf(known.length)));
      if (!customer.ok) throw new Error(customer.error.message);
      known.push(customer.value);
    }
    const began = Date.now() - 30 * DAY;
    const timeOf = (n: number): number => began + Math.floor((30 * DAY * n) / attempts);
    for (let start = 0; start < attempts; start += BATCH) {
      await services.db.write(async (tx) => {
        for (let n = start; n < start + BATCH; n++)
          await addOne(services, tx, models, { people, known }, n, timeOf(n));
      }, NO_LOCK);
      // As the worker would have, so that the file's size is that of one in use.
      if ((start + BATCH) % (10 * BATCH) === 0)
        await applyRetention(
          { ...services, now: () => timeOf(start + BATCH) },
          new AbortController().signal,
        );
    }
  });
  return { key, busiest: people[0]?.id ?? "" };
}
