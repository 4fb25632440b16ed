import { sql, type SQL } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import { findingNameOf } from "@/lib/risk/custom/names";
import type { Strength } from "@/lib/risk/vocabulary";

/** Whether the column's JSON holds a finding of this rule: of this strength, or else of any. */
export function hasFinding(column: SQLiteColumn, rule: string, strength?: Strength): SQL {
  // An admin's name for a rule may hold LIKE's own signs.
  const name = JSON.stringify(rule).replace(/[!%_]/g, "!$&");
  return sql`${column} like ${`%"rule":${name},"strength":"${strength ?? ""}%`} escape '!'`;
}

export interface ByRule {
  rule: string;
  /** The name of an admin's own rule. */
  custom: string;
}

export const firedOn = (
  evidence: SQLiteColumn,
  { rule, custom }: Partial<Record<keyof ByRule, string | null>>,
): SQL[] =>
  [rule, custom && findingNameOf(custom)].flatMap((name) =>
    name ? hasFinding(evidence, name) : [],
  );
