/** The plan that STRIPE_PRICE_ID names. It is read at each start, since a price can be archived and a meter stopped. */
import { z } from "zod";
import { lock } from "@/db/locks";
import { getJsonMeta, setMeta } from "@/db/queries/system/meta";
import { isStoreError } from "@/lib/platform/errors";
import { isPriced, Pricing } from "@/lib/platform/pricing";
import { HOUR, SECOND, sleep } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import { backgroundStripe, type Ask } from "@/lib/stripe/ask";
import type { Answer } from "@/lib/stripe/faults";
import { getMeter, getPrice, type Meter, type MeterState } from "@/lib/stripe/metering";

const Plan = Pricing.extend({
  price: z.string(),
  currency: z.string(),
  meterId: z.string(),
  meter: z.object({ eventName: z.string(), customerKey: z.string(), valueKey: z.string() }),
});
export type Plan = z.infer<typeof Plan>;

const Refusal = z.object({ price: z.string(), cause: z.string() });

const storedPlan = ({ db }: Services): Promise<Plan | null> => getJsonMeta(db.read, "plan", Plan);

/** Why STRIPE_PRICE_ID can't be offered, for the health checks. */
export async function planRefusal({ db, config }: Services): Promise<string | null> {
  const refusal = await getJsonMeta(db.read, "plan_refusal", Refusal);
  return refusal?.price === config.priceId
    ? `STRIPE_PRICE_ID, ${refusal.price}, ${refusal.cause}, so no plan is offered.`
    : null;
}

/** For a page, which must not wait for Stripe. */
export async function knownPlan(services: Services): Promise<Plan | null> {
  const stored = await storedPlan(services);
  return stored?.price === services.config.priceId && !(await planRefusal(services))
    ? stored
    : null;
}

/** Our own records add usage up, so the meter must do the same. */
function faultOfMeter({ active, formula, preAggregated }: MeterState): string | null {
  if (!active) return "is inactive";
  if (preAggregated)
    return "takes pre-aggregated usage, where a later event replaces an earlier one";
  return formula === "sum" ? null : `has the formula ${formula}, and not sum`;
}

/** The plan, or what is wrong with it. Null if Stripe can't say just now. */
async function readPlan(ask: Ask, priceId: string): Promise<Plan | { cause: string } | null> {
  const price = await ask(getPrice(priceId));
  if (!price.ok)
    return price.error.fault === "refused" ? { cause: "names no price at Stripe" } : null;
  const { meter: meterId, currency, archived, pricings } = price.value;
  const pricing = pricings[currency ?? ""];
  if (archived) return { cause: "is archived" };
  if (!meterId || !currency) return { cause: "is not a metered price" };
  if (!pricing || !isPriced(pricing))
    return { cause: "has neither an amount nor tiers that we know" };
  const meter = await ask(getMeter(meterId));
  if (!meter.ok) return null;
  const fault = faultOfMeter(meter.value);
  if (fault) return { cause: `has a meter, ${meterId}, that ${fault}` };
  return Plan.parse({ ...pricing, price: priceId, currency, meterId, meter: meter.value });
}

/** Asks Stripe, and stores the answer. Says whether there is a plan that we can bill by. */
export async function refreshPlan(services: Services, ask: Ask): Promise<boolean> {
  const { config, db, log } = services;
  const read = config.priceId && (await readPlan(ask, config.priceId));
  if (!read) return false;
  const refusal = "cause" in read ? { price: config.priceId, cause: read.cause } : null;
  await db.write(
    async (tx) => {
      await setMeta(tx, "plan_refusal", JSON.stringify(refusal));
      if (!refusal) await setMeta(tx, "plan", JSON.stringify(read));
    },
    [lock.row("plan")],
  );
  if (refusal) log.warn(`${await planRefusal(services)} See docs/billing.md.`);
  return !refusal;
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
      if (await refreshPlan(services, backgroundStripe(services, "report", { signal }))) return;
    } catch (error) {
      if (!isStoreError(error)) throw error;
    }
    await sleep(pause, signal);
  }
}
