/** Every page of the dashboard, each with what shows that it isn't empty. */
import { desc, eq, isNotNull, type SQL } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { Reader } from "@/db/connection";
import { only } from "@/db/rows";
import { attempts, cases, paymentEvaluations, rings, runs, scans } from "@/db/schema";
import { AWKWARD } from "./seed/people";

export interface View {
  title: string;
  /** Below /admin. */
  path: string;
  /** What the reply must hold. */
  shows: string[];
}

/** A table without rows is left out of its page, and so is its label. */
export const table = (label: string): string => `role="region" aria-label="${label}"`;

/** A case links each of its attempts and scans, in its story or in a table. */
const linkTo = (list: string): string => `href="/admin${list}?open=`;

const page = (title: string, path: string, ...tables: string[]): View => ({
  title,
  path,
  shows: tables.map(table),
});

/** The column's value in the newest row that has one. */
export async function newest(
  db: Reader,
  id: SQLiteColumn,
  column = id,
  where?: SQL,
): Promise<string> {
  const rows = await db
    .select({ value: column })
    .from(column.table)
    .where(where ?? isNotNull(column))
    .orderBy(desc(id))
    .limit(1);
  return String(only(rows).value);
}

export async function listPages(db: Reader, busiest: string): Promise<View[]> {
  const opened = async (title: string, path: string, id: SQLiteColumn): Promise<View> => ({
    title,
    path: `${path}?open=${await newest(db, id)}`,
    shows: ["<dialog"],
  });
  const ofLogins = await newest(db, cases.id, cases.id, eq(cases.kind, "account_sharing"));
  return [
    page("The overview", "", "First in the queue"),
    page("The queue", "/cases", "Cases"),
    page("Resolved cases", "/cases?status=resolved", "Cases"),
    {
      title: "The first case",
      path: "/cases?open=first",
      shows: [table("Cases"), linkTo("/scans")],
    },
    { title: "A login's case", path: `/cases?open=${ofLogins}`, shows: [linkTo("/evaluations")] },
    page("A ring", `/cases?open=${await newest(db, rings.id)}`, "Members"),
    page("Accounts", "/accounts", "Accounts"),
    page("The busiest account", `/accounts/${busiest}`, "Linked accounts", "Invoices"),
    page("Evaluations", "/evaluations", "Evaluations"),
    page("The busiest address's evaluations", `/evaluations?q=${AWKWARD.ip}`, "Evaluations"),
    await opened("An evaluation", "/evaluations", attempts.id),
    page("Scans", "/scans", "Levels", "Scans"),
    await opened("A scan", "/scans", scans.id),
    page("Runs", "/scans/runs", "Runs"),
    await opened("A run", "/scans/runs", runs.id),
    page("Prepayments", "/scans/prepayments", "Prepayments"),
    page("Payments", "/payments", "Payments"),
    await opened("A payment", "/payments", paymentEvaluations.id),
    page("Savings", "/savings", "Savings"),
    page("Rules", "/rules", "Rules", "Radar’s levels"),
    page("The policy's versions", "/policy/versions", "Versions"),
    page("Lists", "/lists", "Entries"),
    page("The audit log", "/audit", "Audit"),
    page("The team", "/team", "Operators"),
    page("Settings", "/settings", "API keys"),
    // These three list nothing while all is well.
    page("The policy", "/policy"),
    page("Health", "/health"),
    page("Your login", "/security"),
  ];
}
