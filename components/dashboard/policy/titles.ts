import { label } from "@/components/dashboard/shared/labels";
import { RULE_NAMES, ruleOf } from "@/lib/risk/catalog";
import { IDS_FIELD, isPart, PARTS } from "@/lib/risk/custom/names";
import { isOneOf } from "@/lib/risk/vocabulary";

const FREE_CREDIT: Record<string, string> = {
  radarLevel: "From Radar’s level",
  ringSize: "Accounts in a ring",
  erasedDays: "Days after erasure",
  needsConfirmation: "Wait for confirmation",
};

/** A field's own name and its group's, from its path. */
export function namesOf(path: string): { group: string | null; name: string } {
  const [top = "", ...below] = path.split(".");
  const [first = "", second = "", limit = ""] = below;
  if (top === "rules") {
    const title = isOneOf(RULE_NAMES, first) ? ruleOf(first).limits[limit]?.title : undefined;
    const name = second === "withholds" ? "Withholds credit" : (title ?? label(limit || second));
    return { group: label(first), name };
  }
  if (top === IDS_FIELD && isPart(second))
    return { group: `Rule “${below.slice(2).join(".")}”`, name: PARTS[second] };
  if (top === "freeCredit") return { group: "Free credit", name: FREE_CREDIT[first] ?? first };
  if (top === "deviceCap") return { group: null, name: "Device cap" };
  const name =
    first === "decisions"
      ? label(second)
      : first === "thresholds"
        ? `${label(second)} from score`
        : label(below.join(" "));
  return { group: label(top), name };
}

/** A field's full name: "Same device: Days in all". */
export function titleOf(path: string): string {
  const { group, name } = namesOf(path);
  return group ? `${group}: ${name}` : name;
}
