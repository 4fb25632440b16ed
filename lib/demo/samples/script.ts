/** All that happens to the sample company, in the order in which it is stored. */
import { NO_LOCK } from "@/db/locks";
import { setMeta } from "@/db/queries/system/meta";
import { loadPlan } from "@/lib/plan/plan";
import type { HistorySize } from "@/lib/platform/modes";
import { crowd, DAYS } from "./crowd";
import { openFarms, resolvedFarms } from "./farms";
import { openLoneCases, resolvedLoneCases } from "./lone-cases";
import { at, inOrder, type Scene } from "./past";
import { People } from "./people";
import { stories } from "./stories";
import { subscribers } from "./subscribers";

const SEED = 1;

/** The plan's free allowance is 100 calls, at a cent each. */
const CREDIT_WORTH = JSON.stringify({ amount: 100, currency: "usd" });

const setUp = at(DAYS, async ({ services }) => {
  await loadPlan(services, new AbortController().signal);
  await services.db.write((tx) => setMeta(tx, "credit_worth", CREDIT_WORTH), NO_LOCK);
});

export interface Script {
  /**
   * Played before the server listens. Billing has to be, since any request to the simulator brings every
   * subscription up to the present. The open cases are, so that the queue stands still from the first page.
   */
  opening: Scene[];
  /** Each of its cases is resolved a moment after it opens. */
  rest: Scene[];
}

/** The same for the same start and seed. */
export function writeScript(size: HistorySize, start: number, seed = SEED): Script {
  const people = new People(seed);
  const small = [setUp, ...stories(), ...subscribers(people)];
  if (size === "small") return { opening: inOrder(small), rest: [] };
  return {
    opening: inOrder([...small, ...openFarms(people), ...openLoneCases(people)]),
    rest: [...resolvedFarms(people), ...resolvedLoneCases(people), ...crowd(people, start)],
  };
}
