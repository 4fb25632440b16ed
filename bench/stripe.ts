/** The benchmark's Stripe: the simulator in a process of its own, which also counts the calls. */
import path from "node:path";
import { z } from "zod";
import { advanceClock } from "@/lib/demo/simulator/clock";
import { Company } from "@/lib/demo/simulator/company";
import { startSimulator } from "@/lib/demo/simulator/server";

export interface Traffic {
  calls: number;
  /** From the first call to the last. */
  seconds: number;
  /** The most calls within any one second. */
  peak: number;
}

const [folder, count, delayMs] = z
  .tuple([z.string(), z.coerce.number(), z.coerce.number()])
  .parse(process.argv.slice(2));

/** Of every hundred subscribers, two are elevated and one is highest. */
function cardOf(n: number): string {
  return n % 100 < 2
    ? "pm_card_riskLevelElevated"
    : n % 100 === 2
      ? "pm_card_riskLevelHighest"
      : "pm_card_visa";
}

const times: number[] = [];
const simulator = await startSimulator({
  file: path.join(folder, "stripe.db"),
  onRequest: () => times.push(performance.now()),
});
const { store } = simulator;
const company = new Company(store);
const price = company.plan().id;
store.atomically(() => {
  const customers = Array.from(
    { length: count },
    (_, n) =>
      company.subscribe({
        email: `subscriber-${n}@example.com`,
        card: cardOf(n),
        cardOn: n % 2 ? "customer" : "subscription",
        price,
      }).customer,
  );
  // Each has an invoice behind it, so that a cap costs its extra read, as on a real account.
  advanceClock(store, 32 * 86_400);
  customers.forEach((customer, n) => company.use(customer, 1000 + (n % 9000)));
  store.sql("delete from outbox").run();
});
simulator.setFaults([{ delayMs }]);

function traffic(): Traffic {
  let peak = 0;
  let oldest = 0;
  times.forEach((time, index) => {
    while ((times[oldest] ?? time) <= time - 1000) oldest += 1;
    peak = Math.max(peak, index - oldest + 1);
  });
  return { calls: times.length, seconds: ((times.at(-1) ?? 0) - (times[0] ?? 0)) / 1000, peak };
}

/** Returns its Customer. */
function addSubscriber(): string {
  const terms = { email: "model@example.net", card: "pm_card_visa", price };
  const { customer } = company.subscribe({ ...terms, cardOn: "subscription" });
  company.use(customer, 5000);
  return customer;
}

export type Order = "traffic" | "subscriber" | { delayMs: number } | { radarSessions: number };

process.on("message", (order: Order) => {
  if (order === "traffic") process.send?.(traffic());
  else if (order === "subscriber") process.send?.(addSubscriber());
  else if ("delayMs" in order) {
    simulator.setFaults([order]);
    process.send?.("set");
  } else
    process.send?.(
      Array.from({ length: order.radarSessions }, (_, n) => company.radarSession(`device-${n}`)),
    );
});
process.on("disconnect", () => void simulator.close());
process.send?.(simulator.url);
