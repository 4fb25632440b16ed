/** Those whom the company bills outside Gatehouse, and the runs that scan them. */
import { findAccountByEmail, type Account } from "@/db/queries/accounts/accounts";
import { readAccess } from "@/lib/restrictions/access";
import { at, type Past, type Review, type Scene } from "./past";
import type { People } from "./people";

/** Sparser in the past, since they are played before the first page. The last is minutes old. */
const RUNS = [84, 77, 70, 63, 56, 49, 42, 35, 28, 24, 20, 16, 12, 8, 5, 3, 2, 1, 0.002];

interface Subscriber {
  email: string;
  /** Days ago, as are `prepays`, a review's first part, and `until`. */
  from: number;
  /** A test payment method's id, or null for none. */
  card: string | null;
  currency?: "eur";
  /** Cents of usage, or else a flat fee. */
  aDay?: number;
  prepays?: number;
  review?: [number, Review];
  until?: number;
}

const [PAYS, DOUBTFUL, RISKY] = [
  "pm_card_visa",
  "pm_card_riskLevelElevated",
  "pm_card_riskLevelHighest",
];
const [BLOCKED, FAILS] = ["pm_card_radarBlock", "pm_card_chargeCustomerFail"];

const PREPAID: Review = { verdict: "legitimate", note: "Prepaid at once." };
const KNOWN: Review = { verdict: "legitimate", note: "Sales knows them." };
const GONE: Review = { verdict: "abuse", ban: true, note: "Ran up a bill, and doesn’t answer." };

// Few are still subscribed, since each of those makes `gatehouse scan` take longer.
// prettier-ignore
const SUBSCRIBERS: Subscriber[] = [
  { email: "billing@tern-agency.example", from: 89, card: "pm_card_mastercard", aDay: 2150 },
  { email: "konto@nordlicht.example", from: 87, card: PAYS, currency: "eur", aDay: 1480 },
  { email: "flat-rate@example.com", from: 72, card: PAYS, currency: "eur" },
  { email: "bank-debit@example.com", from: 22, card: "pm_usBankAccount", aDay: 420 },
  { email: "no-card@example.com", from: 6, card: null, aDay: 150 },

  { email: "ops@voxel-render.example", from: 81, card: BLOCKED, aDay: 23_400, review: [75.4, GONE], until: 74.4 },
  { email: "data@atelier-lune.example", from: 66, card: RISKY, currency: "eur", aDay: 6300, prepays: 62.6, review: [61.8, PREPAID], until: 48 },
  { email: "api@clipmaker.example", from: 53, card: DOUBTFUL, aDay: 3900, review: [47.7, KNOWN], until: 34 },
  { email: "root@proxy-mint.example", from: 45, card: BLOCKED, currency: "eur", aDay: 17_800, review: [40.9, GONE], until: 39.5 },
  { email: "bots@lead-harvest.example", from: 27, card: BLOCKED, aDay: 41_700, review: [22.8, GONE], until: 21.3 },
  { email: "dev@voice-clone.example", from: 14.5, card: BLOCKED, currency: "eur", aDay: 28_600, review: [11.1, GONE], until: 9.4 },
  { email: "ml@fjord-vision.example", from: 23, card: RISKY, currency: "eur", aDay: 8200, prepays: 19.5, review: [18.6, PREPAID], until: 7 },
  { email: "research-lab@example.com", from: 7, card: RISKY, aDay: 15_250, prepays: 4.6, review: [4.3, PREPAID] },

  { email: "expired-card@example.com", from: 36, card: FAILS, aDay: 245 },
  { email: "fast-grower@example.com", from: 7, card: DOUBTFUL, aDay: 5200 },
  { email: "jobs@turbo-transcode.example", from: 3.6, card: RISKY, currency: "eur", aDay: 64_000 },
  { email: "gpu-burner@example.com", from: 2.5, card: BLOCKED, aDay: 368_000 },
];

function withCustomer(
  email: string,
  work: (past: Past, customer: string, account: Account) => unknown,
): Scene["play"] {
  return async (past) => {
    const account = await findAccountByEmail(past.services.db.read, "api", email);
    if (account?.customer) await work(past, account.customer, account);
  };
}

function subscribe({ email, card, currency, aDay }: Subscriber): Scene["play"] {
  return withCustomer(email, ({ company }, customer) => {
    const terms = aDay ? { unit: 1, event: "api_calls" } : { unit: 4900 };
    const price = company.price({ ...terms, currency }).id;
    company.personalise(company.subscribe({ customer, card, price }).paymentMethod, email);
  });
}

/** The company's app serves nobody whose usage Gatehouse has stopped. */
const runUp = (email: string, units: number): Scene["play"] =>
  withCustomer(email, async ({ services, company }, customer, { id }) => {
    const { state } = await readAccess(services, services.db.read, id);
    if (state === "ok" || state === "limited") company.use(customer, units);
  });

/** Its last bill may open a case again, which gets the same verdict. */
const cancel = ({ email, review }: Subscriber): Scene["play"] =>
  withCustomer(email, async (past, customer) => {
    for (const { id } of past.company.store.all("subscription", { customer }))
      past.company.call(`DELETE /v1/subscriptions/${id}`, { invoice_now: true });
    await past.catchUp();
    if (review) await past.review(email, review[1]);
  });

function scenesOf(people: People, subscriber: Subscriber): Scene[] {
  const { email, from, aDay, prepays, review, until = 0 } = subscriber;
  const [browser, score] = [people.browser(), people.score()];
  const scenes = [
    at(from + 0.01, (past) => past.visitApp("registration", email, browser, { score })),
    at(from, subscribe(subscriber)),
  ];
  const runs = RUNS.filter((daysAgo) => daysAgo < from && daysAgo > until);
  for (const [n, daysAgo] of aDay ? runs.entries() : []) {
    const days = ((runs[n - 1] ?? from) - daysAgo) * people.between(0.8, 1.2);
    scenes.push(at(daysAgo + 0.01, runUp(email, Math.round((aDay ?? 0) * days))));
  }
  if (prepays) scenes.push(at(prepays, (past) => past.prepay(email)));
  if (review) scenes.push(at(review[0], (past) => past.review(email, review[1])));
  if (until) scenes.push(at(until, cancel(subscriber)));
  return scenes;
}

export const subscribers = (people: People): Scene[] => [
  ...SUBSCRIBERS.flatMap((subscriber) => scenesOf(people, subscriber)),
  ...RUNS.map((daysAgo) => at(daysAgo, (past) => past.run())),
];
