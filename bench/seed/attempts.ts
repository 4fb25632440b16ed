/** Accounts and their attempts, with the cases, rings and verdicts that follow from them. */
import type { Tx } from "@/db/connection";
import { addAccount, updateAccount } from "@/db/queries/accounts/accounts";
import { addLinks } from "@/db/queries/accounts/links";
import { addAttempt } from "@/db/queries/attempts/attempts";
import { addEvidence, findOpenCase } from "@/db/queries/cases/cases";
import { must } from "@/db/rows";
import { joinRings } from "@/lib/evidence/rings";
import { newId } from "@/lib/platform/ids";
import { DAY } from "@/lib/platform/time";
import { resolve } from "@/lib/review/verdicts";
import type { Finding } from "@/lib/risk/facts";
import { keysOf } from "@/lib/risk/history";
import { DEFAULT_POLICY } from "@/lib/risk/policy";
import { suspicionOf } from "@/lib/risk/suspicion";
import { SIGNAL_OF, type Signal, type Verdict } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { copyCalls, fresh, type Models, type Swaps } from "./models";
import { AWKWARD, deviceOf, emailOf, ipOf, type Person } from "./people";
import type { SeedStore } from "./store";

/** What the whole of a seeding shares. The services' clock shows the time of the row in hand. */
export interface Seeding {
  services: Services;
  store: SeedStore;
  models: Models;
  people: Person[];
  /** Customers that the simulator has, for the first people, who will log in. */
  known: string[];
}

/** The last so many of each hundred people are a ring. */
const RING = 5;

function farmOf(person: number): Finding | null {
  if (person % 100 < 100 - RING) return null;
  const domain = `farm-${Math.floor(person / 100)}.example`;
  return {
    rule: "farm_domain",
    strength: "moderate",
    summary: `Many sign-ups at ${domain}, with numbered names`,
    accounts: [],
    attempts: [],
    basis: [`domain:${domain}`],
    withholds: true,
  };
}

/** Reviewers are a week behind, and have passed over one in ten of the older cases. */
async function review(
  services: Services,
  tx: Tx,
  { accountId, kind, nth }: { accountId: string; kind: Signal; nth: number },
): Promise<void> {
  if (services.now() > Date.now() - 7 * DAY || nth % 10 === 0) return;
  const verdict: Verdict = nth % 3 === 0 ? "legitimate" : "abuse";
  const found = must(await findOpenCase(tx, accountId, kind));
  await resolve(services, tx, found, { verdict, note: null, by: "reviewer@example.com" });
}

async function addRing({ services, people }: Seeding, tx: Tx, finding: Finding): Promise<void> {
  const accounts = people.slice(-RING).map(({ id }) => id);
  const [key = ""] = finding.basis;
  const tie = { kind: "domain", label: key.replace("domain:", ""), key } as const;
  await joinRings(services, tx, null, [{ tie, finding, accounts }], DEFAULT_POLICY);
  for (const accountId of accounts)
    await review(services, tx, { accountId, kind: "multi_accounting", nth: people.length / 100 });
}

/**
 * One attempt in ten is a sign-up, and one in a hundred has a case. Of a million, one device has 5,000
 * sign-ups, one account 50,000 logins and one address 100,000 attempts.
 */
export async function addNthAttempt(seeding: Seeding, n: number): Promise<void> {
  const { services, store, models, people, known } = seeding;
  const { tx } = store;
  const createdAt = services.now();
  const signsUp = n % 10 === 0;
  const { row: model, calls } = signsUp ? models.registration : models.login;
  const person = signsUp
    ? people.length
    : n % 20 === 1
      ? 0
      : Math.floor(people.length * ((n * 0.618034) % 1));
  const email = emailOf(person);
  if (signsUp) {
    const { id } = await addAccount(tx, "api", email, createdAt);
    const customer = known[person] ?? fresh(model.evaluatedCustomer);
    await updateAccount(tx, id, { customer });
    people.push({ id, customer });
  }
  const { id: accountId, customer } = must(people[person] ?? null);

  const own = {
    id: newId("att"),
    accountId,
    email,
    deviceId: n % 200 === 0 ? AWKWARD.device : deviceOf(person),
    ip: n % 10 === 2 ? AWKWARD.ip : ipOf(person),
    evaluation: fresh(model.evaluation),
    radarSession: fresh(model.radarSession),
    evaluatedCustomer: customer,
  };
  const kind = SIGNAL_OF[model.type];
  const suspicion =
    n % 100 === 3 && suspicionOf({ kind, summary: model.explanation, level: "elevated" });
  const flagged = suspicion && {
    caseId: (await addEvidence(tx, accountId, suspicion, createdAt)).id,
    riskLevel: "elevated" as const,
    decision: "challenge" as const,
  };
  const farm = signsUp && farmOf(person);
  const farmed = farm && {
    evidence: { findings: [farm], unknown: {} },
    freeCredit: "withheld" as const,
  };
  const times = { createdAt, evaluatedAt: createdAt, outcomeAt: createdAt, reportedAt: createdAt };
  await addAttempt(
    tx,
    Object.assign({ ...model }, own, times, { score: (n * 7) % 65, ...flagged, ...farmed }),
  );
  const keys = keysOf({ occasion: model.type, at: createdAt, ...own }, services.locator);
  await addLinks(
    tx,
    keys.map(({ kind, key }) => ({ kind, key, accountId, attemptId: own.id, createdAt })),
  );
  const swaps: Swaps = [
    [model.evaluation, own.evaluation],
    [model.radarSession, own.radarSession],
    [model.evaluatedCustomer, customer],
    [model.accountId, accountId],
    [model.email, email],
  ];
  await store.addCalls(own.id, copyCalls(calls, swaps, createdAt));

  if (flagged) await review(services, tx, { accountId, kind, nth: Math.floor(n / 100) });
  if (farm && people.length % 100 === 0) await addRing(seeding, tx, farm);
}
