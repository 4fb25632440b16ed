import { randomInt } from "node:crypto";
import type { Condition, Demo } from "@/lib/demo";
import { Company } from "@/lib/simulator/company";
import type { Fault } from "@/lib/simulator/faults";
import type { Simulator } from "@/lib/simulator/server";
import { SECOND } from "@/lib/time";
import { SAMPLE_PASSWORD, SHARED_ACCOUNT } from "./samples";

const FAULTS: Record<Condition, Fault[]> = {
  up: [],
  slow: [{ delayMs: 20 * SECOND }],
  down: [{ fail: "unavailable" }],
};

const tag = (): number => randomInt(10_000, 100_000);

export function createDemo(simulator: Simulator): Demo {
  return {
    examples: () => ({
      honest: `normal_scoring_email+${tag()}@example.com`,
      challenged: `elevated_scoring_email+${tag()}@example.com`,
      blocked: `high_scoring_email+${tag()}@example.com`,
      shared: SHARED_ACCOUNT,
      password: SAMPLE_PASSWORD,
    }),
    condition() {
      const [fault] = simulator.store.setting("faults");
      return !fault ? "up" : fault.fail ? "down" : "slow";
    },
    setCondition: (condition) => simulator.setFaults(FAULTS[condition]),
    addRiskySubscriber() {
      const email = `heavy-user-${tag()}@example.com`;
      new Company(simulator.store).subscribe({
        email,
        card: "pm_card_riskLevelHighest",
        usage: randomInt(40_000, 95_000),
      });
    },
  };
}
