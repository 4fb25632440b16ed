import { NO_LOCK } from "@/db/locks";
import { retryJobs } from "@/db/queries/system/jobs";
import { advanceClock, secondsToLastRenewal } from "@/lib/demo/simulator/clock";
import { Company } from "@/lib/demo/simulator/company";
import type { Fault } from "@/lib/demo/simulator/faults";
import type { Simulator } from "@/lib/demo/simulator/server";
import { DAY, SECOND } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import type { Condition, Demo } from "@/lib/services/demo";
import { openDashboard } from "./open-dashboard";
import { createSampleHistory } from "./samples";
import { createBillingScene } from "./stage/billing-scene";
import { createCallLog, type CallLog } from "./stage/call-log";
import { createFarmScene } from "./stage/farm-scene";
import { createGateScene } from "./stage/gate-scene";

const FAULTS: Record<Condition, Fault[]> = {
  up: [],
  slow: [{ delayMs: 20 * SECOND }],
  down: [{ fail: "unavailable" }],
};

function createDemo(services: Services, simulator: Simulator, calls: CallLog): Demo {
  const { store } = simulator;
  const company = new Company(store);
  const farm = createFarmScene(services, company);
  function condition(): Condition {
    const [fault] = store.setting("faults");
    return !fault ? "up" : fault.fail ? "down" : "slow";
  }
  return {
    history: createSampleHistory(services, store),
    gate: createGateScene(services, company),
    farm,
    billing: createBillingScene(services, company, calls),
    openDashboard: (browser) => openDashboard(services, browser),
    skip: (span) =>
      advanceClock(store, span === "week" ? (7 * DAY) / SECOND : secondsToLastRenewal(store)),
    condition,
    async setCondition(wanted) {
      if (wanted === condition()) return;
      simulator.setFaults(FAULTS[wanted]);
      // As "Retry" on the health page does. After a long outage the next try may be minutes away.
      if (wanted === "up") await services.db.write((tx) => retryJobs(tx, services.now()), NO_LOCK);
    },
    close: () => farm.close(),
  };
}

/** The demo sells the simulator's plan, and bills by the simulator's clock. */
export function asDemo(plain: Services, simulator: Simulator): Services {
  const { store } = simulator;
  const priceId = store.atomically(() => new Company(store).plan().id);
  const billingNow = (): number => Date.now() + store.setting("clockOffset") * SECOND;
  const calls = createCallLog(plain.stripe, billingNow);
  const config = { ...plain.config, priceId };
  const services = { ...plain, config, billingNow, stripe: calls.stripe };
  return { ...services, demo: createDemo(services, simulator, calls) };
}
