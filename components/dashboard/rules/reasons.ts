/** What a rule or a level is called, and which rows stand behind each of its figures. */
import { casesView } from "@/components/dashboard/shared/cases-view";
import { label } from "@/components/dashboard/shared/labels";
import { evaluationsView, scansView } from "@/components/dashboard/shared/views";
import type { RuleRecord } from "@/lib/dashboard/rules";
import { RULE_NAMES } from "@/lib/risk/catalog";
import { customNameIn } from "@/lib/risk/custom/names";
import { levelIn } from "@/lib/risk/reasons";
import { isOneOf, type Period } from "@/lib/risk/vocabulary";

export function nameOfReason(id: string): string {
  const radar = levelIn(id);
  return radar ? `${label(radar.signal)}: ${radar.level}` : label(id);
}

export type FigureName = Exclude<keyof RuleRecord, "id">;

export function rowsBehind(id: string, figure: FigureName, days: Period): string {
  const radar = levelIn(id);
  const level = radar?.level;
  const shared = {
    days,
    level,
    rule: isOneOf(RULE_NAMES, id) ? id : null,
    custom: customNameIn(id),
  };
  if (figure === "scans") return scansView.href({ ...shared, status: radar && "evaluated" });
  if (figure === "attempts") {
    const type = radar && (radar.signal === "multi_accounting" ? "registration" : "login");
    return evaluationsView.href({ ...shared, type });
  }
  return casesView.href({
    ...shared,
    kind: radar?.signal,
    verdict: figure,
    rows: "one_for_each_case",
  });
}
