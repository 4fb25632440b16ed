import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Matches } from "@/lib/risk/custom/matches";
import type { CreditMove, Decision, ScanOutcome, Verdict } from "@/lib/risk/vocabulary";

/** The highest version is the one in force. A row never changes. */
export const policies = sqliteTable("policies", {
  // Two admins who save at once both ask for the next number, and one of them gets it.
  version: integer("version").primaryKey(),
  body: text("body").notNull(),
  author: text("author").notNull(),
  note: text("note"),
  createdAt: integer("created_at").notNull(),
});

export const backtests = sqliteTable("backtests", {
  id: text("id").primaryKey(),
  /** The draft, and the version that it was made from. */
  body: text("body").notNull(),
  baseVersion: integer("base_version").notNull(),
  author: text("author").notNull(),
  total: integer("total").notNull(),
  done: integer("done").notNull().default(0),
  /** It goes from the newest attempt back, then likewise through the scans, and has judged all up to this one. */
  cursor: text("cursor"),
  /** How many attempts there are of each verdict, decision, decision under the draft and change of credit. */
  tally: text("tally", { mode: "json" })
    .$type<
      {
        verdict: Verdict | null;
        before: Decision;
        after: Decision;
        credit?: CreditMove;
        n: number;
      }[]
    >()
    .notNull(),
  /** The same for scans, where a new sum is a change too. Null until the attempts are done. */
  scanTally: text("scan_tally", { mode: "json" }).$type<
    {
      verdict: Verdict | null;
      before: ScanOutcome;
      after: ScanOutcome;
      changed: boolean;
      n: number;
    }[]
  >(),
  /** How often each of the draft's own rules matched. Null until it has begun. */
  matches: text("matches", { mode: "json" }).$type<Matches[]>(),
  createdAt: integer("created_at").notNull(),
  endedAt: integer("ended_at"),
});

/** An attempt or a scan that the draft decides otherwise, with that row's id and time. */
export const backtestChanges = sqliteTable(
  "backtest_changes",
  {
    backtestId: text("backtest_id")
      .notNull()
      .references(() => backtests.id),
    id: text("id").notNull(),
    subject: text("subject").$type<"attempt" | "scan">().notNull().default("attempt"),
    before: text("before").$type<Decision | ScanOutcome>().notNull(),
    after: text("after").$type<Decision | ScanOutcome>().notNull(),
    credit: text("credit").$type<CreditMove>(),
    verdict: text("verdict").$type<Verdict>(),
    explanation: text("explanation").notNull(),
    createdAt: integer("created_at").notNull(),
  },
  (t) => [
    primaryKey({ columns: [t.backtestId, t.id] }),
    index("changes_by_time").on(t.backtestId, t.createdAt, t.id),
  ],
);
