/** Apart from the other views, which browsers load, since its filter needs the rules. */
import { parseAsString } from "nuqs/server";
import { RULE_NAMES } from "@/lib/risk/catalog";
import { PERIODS, SCORED_LEVELS, SEVERITIES, SIGNALS, VERDICTS } from "@/lib/risk/vocabulary";
import { view } from "./views";

export const casesView = view(
  "/admin/cases",
  {
    status: ["open", "resolved"],
    kind: SIGNALS,
    severity: SEVERITIES,
    assignee: ["me", "nobody"],
    rule: RULE_NAMES,
    level: SCORED_LEVELS,
    verdict: VERDICTS,
    age: ["under_a_day", "one_to_seven_days", "over_a_week"],
    days: PERIODS,
    rows: ["one_for_each_case"],
    only: ["with_a_verdict"],
  },
  {
    q: parseAsString,
    ring: parseAsString,
    custom: parseAsString,
    currency: parseAsString,
    // What the last verdict resolved, and how many cases someone else had resolved first.
    done: parseAsString,
    missed: parseAsString,
    // The page of the open ring's members.
    members_after: parseAsString,
    members_before: parseAsString,
  },
  ["level", "verdict", "age", "days", "rows", "only"],
);
