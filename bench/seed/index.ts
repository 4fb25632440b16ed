/** Fills a data folder with 30 days of attempts, and with all else in proportion to them. */
import path from "node:path";
import { must, only } from "@/db/rows";
import { createApiKey } from "@/lib/auth/api-keys";
import { putEntry } from "@/lib/evidence/lists/store";
import { parseConfig } from "@/lib/platform/config";
import { DAY } from "@/lib/platform/time";
import { withRuntime } from "@/lib/server/runtime";
import type { Services } from "@/lib/services";
import { createCustomer } from "@/lib/stripe/customers";
import { addNthAttempt, type Seeding } from "./attempts";
import { addDailyRun, addPayment, addSubscriber, type Subscriber } from "./billing";
import { makeModels, type AtStripe } from "./models";
import { emailOf } from "./people";
import { SeedStore } from "./store";

const DAYS = 30;

async function makeCustomers({ stripe }: Services): Promise<string[]> {
  const known: string[] = [];
  while (known.length < 1000) {
    const customer = await stripe.send(createCustomer("bench", emailOf(known.length)));
    if (!customer.ok) throw new Error(customer.error.message);
    known.push(customer.value);
  }
  return known;
}

/** One account in ten subscribes. Each 250 attempts bring a payment and an entry of the block list. */
async function addNth(seeding: Seeding, subscribers: Subscriber[], n: number): Promise<void> {
  await addNthAttempt(seeding, n);
  const newest = must(seeding.people.at(-1) ?? null);
  if (n % 100 === 0) subscribers.push(await addSubscriber(seeding, newest, n / 100));
  if (n % 250 > 0) return;
  await addPayment(seeding, newest);
  const value = `blocked-${n}@example.net`;
  const signature = { author: "reviewer@example.com", at: seeding.services.now() };
  await putEntry(
    seeding.store.tx,
    "block",
    { kind: "email", value, note: null, expiresAt: null },
    signature,
  );
}

/** Returns an API key, and the id of the account with all the logins. */
export async function seed(
  settings: Record<string, string>,
  attempts: number,
  atStripe: AtStripe,
): Promise<{ key: string; busiest: string }> {
  const config = parseConfig(settings);
  const { key, ...made } = await withRuntime(config, async ({ services }) => ({
    services,
    key: await createApiKey(services, "bench", "all"),
    models: await makeModels(services, atStripe),
    known: await makeCustomers(services),
  }));
  if (!key.ok) throw new Error(key.code);

  const began = Date.now() - DAYS * DAY;
  let n = 0;
  const now = (): number => began + Math.floor((DAYS * DAY * n) / attempts);
  const store = new SeedStore(path.join(config.dataDir, "gatehouse.db"));
  const services = { ...made.services, now, billingNow: now };
  const seeding: Seeding = { ...made, services, store, people: [] };
  const subscribers: Subscriber[] = [];
  for (let day = 1; day <= DAYS; day++) {
    for (; n < (attempts * day) / DAYS; n++) await addNth(seeding, subscribers, n);
    await addDailyRun(seeding, subscribers, day);
  }
  await store.close();
  return { key: key.value, busiest: only(seeding.people).id };
}
