import { DAY } from "@/lib/platform/time";
import { span } from "../phrases";
import { defineRule } from "../rule";

export default defineRule({
  abuse: "multi_accounting",
  about:
    "The mailbox, device or card of an account that was erased or closed, and has had its free credit.",
  occasions: ["registration", "card"],
  strength: "weak",
  withholds: true,
  limits: {},
  check({ erased, visit }) {
    if (erased.length === 0) return "clean";
    const kinds = [...new Set(erased.map(({ kind }) => kind.replace("unproved_", "")))].sort();
    const ago = visit.at - Math.max(...erased.map(({ at }) => at));
    return {
      summary: `The same ${kinds.join(" and ")} as an account that was erased ${ago < DAY ? "within a day" : `${span(ago)} ago`}`,
      basis: kinds.map((kind) => `erased_account:${kind}`),
    };
  },
});
