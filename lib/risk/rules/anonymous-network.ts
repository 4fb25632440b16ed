import type { Check, Facts } from "../facts";

export function anonymousNetwork({ visit: { origin } }: Facts): Check {
  if (!origin) return { unknown: "no_address" };
  if (!origin.anonymizer) return "clean";
  return {
    summary: `${origin.network} belongs to ${origin.anonymizer}`,
    basis: ["anonymous_network"],
  };
}
