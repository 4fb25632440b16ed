/** Fills a data folder with 30 days of attempts, and with all else in proportion to them. */
import type { Tx } from "@/db/connection";
import { NO_LOCK } from "@/db/locks";
import { must } from "@/db/rows";
import { createApiKey } from "@/lib/auth/api-keys";
import { putEntry } from "@/lib/evidence/lists/store";
import { parseConfig } from "@/lib/platform/config";
import { DAY } from "@/lib/platform/time";
import { withRuntime } from "@/lib/server/runtime";
import type { Services } from "@/lib/services";
import { createCustomer } from "@/lib/stripe/customers";
import { applyRetention } from "@/lib/worker/worker";
import { addNthAttempt, type Seeding } from "./attempts";
import { addDailyRun, addPayment, addSubscriber, type Subscriber } from "./billing";
import { makeModels, type AtStripe } from "./models";
import { emailOf } from "./people";

const DAYS = 30;
const BATCH = 1000;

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
async function addNth(
  seeding: Seeding,
  tx: Tx,
  subscribers: Subscriber[],
  n: number,
): Promise<void> {
  await addNthAttempt(seeding, tx, n);
  const newest = must(seeding.people.at(-1) ?? null);
  if (n % 100 === 0) subscribers.push(await addSubscriber(seeding, tx, newest, n / 100));
  if (n % 250 > 0) return;
  await addPayment(seeding, tx, newest);
  const value = `blocked-${n}@example.net`;
  const signature = { author: "reviewer@example.com", at: seeding.services.now() };
  await putEntry(tx, "block", { kind: "email", value, note: null, expiresAt: null }, signature);
}

async function fill(real: Services, attempts: number, atStripe: AtStripe): Promise<Seeding> {
  const began = Date.now() - DAYS * DAY;
  let n = 0;
  const now = (): number => began + Math.floor((DAYS * DAY * n) / attempts);
  const services = { ...real, now, billingNow: now };
  const models = await makeModels(real, atStripe);
  const seeding: Seeding = { services, models, people: [], known: await makeCustomers(real) };
  const subscribers: Subscriber[] = [];
  for (let day = 1; day <= DAYS; day++) {
    const dayEnd = Math.round((attempts * day) / DAYS);
    while (n < dayEnd) {
      const end = Math.min(n + BATCH, dayEnd);
      await services.db.write(async (tx) => {
        for (; n < end; n++) await addNth(seeding, tx, subscribers, n);
      }, NO_LOCK);
    }
    await addDailyRun(seeding, subscribers, day);
    // As the worker would have, so that the file's size is that of one in use.
    await applyRetention(services, new AbortController().signal);
  }
  return seeding;
}

/** Returns an API key, and the id of the account with all the logins. */
export async function seed(
  settings: Record<string, string>,
  attempts: number,
  atStripe: AtStripe,
): Promise<{ key: string; busiest: string }> {
  const seeded = { key: "", busiest: "" };
  await withRuntime(parseConfig(settings), async ({ services }) => {
    const made = await createApiKey(services, "bench", "all");
    if (made.ok) seeded.key = made.value;
    seeded.busiest = (await fill(services, attempts, atStripe)).people[0]?.id ?? "";
  });
  return seeded;
}
