/** The plan that STRIPE_PRICE_ID names. A price's terms never change, so they are read once. */
import { z } from "zod";
import { getMeta, setMeta } from "@/db/meta";
import { isStoreError } from "@/lib/errors";
import type { Services } from "@/lib/services";
import { patiently, type Ask } from "@/lib/stripe/ask";
import type { Answer } from "@/lib/stripe/faults";
import { getMeter, getPrice, type Meter } from "@/lib/stripe/metering";
import { HOUR, SECOND, sleep } from "@/lib/time";

const Plan = z.object({
  price: z.string(),
  currency: z.string(),
  unitAmount: z.string(),
  meterId: z.string(),
  meter: z.object({
    eventName: z.string(),
    customerKey: z.string(),
    valueKey: z.string(),
    sums: z.boolean(),
  }),
});
export type Plan = z.infer<typeof Plan>;

async function storedPlan({ db }: Services): Promise<Plan | null> {
  return Plan.safeParse(JSON.parse((await getMeta(db.read, "plan")) ?? "null")).data ?? null;
}

function warn({ warnings, log }: Services, fault: string): null {
  const warning = `STRIPE_PRICE_ID ${fault}, so no plan is offered. See docs/billing.md.`;
  if (!warnings.has(warning)) log.warn(warning);
  warnings.add(warning);
  return null;
}

/** For a page, which must not wait for Stripe. `serve` reads the plan as it starts. */
export async function knownPlan(services: Services): Promise<Plan | null> {
  const stored = await storedPlan(services);
  return stored?.price === services.config.priceId ? stored : null;
}

/** Null if none is set, if it is no plan that we can bill by, or if Stripe can't say just now. */
export async function getPlan(services: Services, ask: Ask): Promise<Plan | null> {
  const { priceId } = services.config;
  if (!priceId) return null;
  const known = await knownPlan(services);
  if (known) return known;

  const price = await ask(getPrice(priceId));
  if (!price.ok)
    return price.error.fault === "refused" ? warn(services, "names no price at Stripe") : null;
  const { meter: meterId, currency, unitAmount } = price.value;
  if (!meterId || !currency || !unitAmount)
    return warn(services, "is not a metered price with one amount for each unit");
  const meter = await ask(getMeter(meterId));
  if (!meter.ok) return null;
  if (!meter.value.sums) return warn(services, "has a meter whose formula is not sum");
  const plan = { price: priceId, currency, unitAmount, meterId, meter: meter.value };
  await services.db.write((tx) => setMeta(tx, "plan", JSON.stringify(plan)));
  return plan;
}

/** A subscription from before STRIPE_PRICE_ID changed may have another meter than the plan. */
export async function meterOf(
  services: Services,
  ask: Ask,
  meterId: string,
): Promise<Answer<Meter>> {
  const plan = await storedPlan(services);
  return plan?.meterId === meterId ? { ok: true, value: plan.meter } : ask(getMeter(meterId));
}

/** Reads the plan, trying again for as long as Stripe or the store can't say, or the price is unfit. */
export async function loadPlan(services: Services, signal: AbortSignal): Promise<void> {
  for (
    let pause = SECOND;
    services.config.priceId && !signal.aborted;
    pause = Math.min(pause * 2, HOUR)
  ) {
    try {
      if (await getPlan(services, patiently(services, "report", { signal }))) return;
    } catch (error) {
      if (!isStoreError(error)) throw error;
    }
    await sleep(pause, signal);
  }
}
