import { NO_LOCK } from "@/db/locks";
import { claimMeta, setMeta } from "@/db/queries/system/meta";
import type { Simulator } from "@/lib/demo/simulator/server";
import { loadPlan } from "@/lib/plan/plan";
import type { Services } from "@/lib/services";
import { addHonestPeople } from "./honest";
import { Stage } from "./stage";
import { addSuspects } from "./suspects";

/** The demo's 30 days of history. Does nothing if the data folder has had them. */
export async function addSamples(services: Services, { store }: Simulator): Promise<void> {
  // A start that was killed halfway has left the simulator's clock in the past.
  if (store.setting("clockOffset") < 0) store.set("clockOffset", 0);
  if (!(await services.db.write((tx) => claimMeta(tx, "samples", "added"), NO_LOCK))) return;
  services.log.info("Simulating 30 days of history");
  const stage = new Stage(services, store);
  await loadPlan(stage.services, new AbortController().signal);
  // The plan's free allowance is 100 calls, at a cent each.
  const creditWorth = JSON.stringify({ amount: 100, currency: "usd" });
  await services.db.write((tx) => setMeta(tx, "credit_worth", creditWorth), NO_LOCK);
  addHonestPeople(stage);
  addSuspects(stage);
  for (let day = 30; day > 0; day--)
    stage.at(day - 0.5, () => (day % 3 === 2 ? stage.run() : stage.catchUp()));
  stage.at(0, () => stage.run());
  await stage.play();
}
