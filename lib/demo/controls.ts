import { randomInt } from "node:crypto";
import { advanceClock, secondsToLastRenewal } from "@/lib/demo/simulator/clock";
import { Company } from "@/lib/demo/simulator/company";
import type { Fault } from "@/lib/demo/simulator/faults";
import type { Simulator } from "@/lib/demo/simulator/server";
import { DAY, SECOND } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import { STORIES, type Condition, type Demo } from "@/lib/services/demo";
import { openDashboard } from "./open-dashboard";
import { SAMPLE_PASSWORD } from "./samples/stage";

const FAULTS: Record<Condition, Fault[]> = {
  up: [],
  slow: [{ delayMs: 20 * SECOND }],
  down: [{ fail: "unavailable" }],
};

const tag = (): number => randomInt(10_000, 100_000);

function createDemo(services: Services, simulator: Simulator): Demo {
  const { store } = simulator;
  return {
    openDashboard: (browser) => openDashboard(services, browser),
    skip: (span) =>
      advanceClock(store, span === "week" ? (7 * DAY) / SECOND : secondsToLastRenewal(store)),
    examples: () => ({
      honest: `normal_scoring_email+${tag()}@example.com`,
      challenged: `elevated_scoring_email+${tag()}@example.com`,
      blocked: `high_scoring_email+${tag()}@example.com`,
      shared: STORIES.shared,
      password: SAMPLE_PASSWORD,
    }),
    condition() {
      const [fault] = store.setting("faults");
      return !fault ? "up" : fault.fail ? "down" : "slow";
    },
    setCondition: (condition) => simulator.setFaults(FAULTS[condition]),
    addRiskySubscriber() {
      const email = `heavy-user-${tag()}@example.com`;
      new Company(store).subscribe({
        email,
        card: "pm_card_riskLevelHighest",
        usage: randomInt(40_000, 95_000),
      });
    },
  };
}

/** The demo sells the simulator's plan, and bills by the simulator's clock. */
export function asDemo(services: Services, simulator: Simulator): Services {
  const { store } = simulator;
  const priceId = store.atomically(() => new Company(store).plan().id);
  return {
    ...services,
    config: { ...services.config, priceId },
    billingNow: () => Date.now() + store.setting("clockOffset") * SECOND,
    demo: createDemo(services, simulator),
  };
}
