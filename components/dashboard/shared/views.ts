/** The dashboard's state is its URL. One set of parsers reads it and writes it. */
import {
  createLoader,
  createSerializer,
  parseAsString,
  parseAsStringLiteral as oneOf,
  type inferParserType,
  type ParserMap,
  type SearchParams,
} from "nuqs/server";
import {
  ACCOUNT_KINDS,
  ATTEMPT_TYPES,
  AUDIT_ACTIONS,
  CREDIT_MOVES,
  DECISIONS,
  ENTRY_KINDS,
  FREE_CREDITS,
  LISTS,
  PERIODS,
  RESTRICTION_KINDS,
  RISK_LEVELS,
  RUN_STATES,
  RUN_TRIGGERS,
  SCAN_STATUSES,
  SCORED_LEVELS,
  VERDICTS,
} from "@/lib/risk/vocabulary";

export interface PageProps {
  searchParams: Promise<SearchParams>;
}

const position = { after: parseAsString, before: parseAsString, open: parseAsString };

export interface View<State> {
  path: string;
  /** The choices of each filter that has a list of them. */
  choices: Record<string, readonly string[]>;
  /** Those of them that the filter bar shows only while they are set. */
  quiet: string[];
  load(from: Promise<SearchParams> | Request): Promise<State>;
  href(state?: Partial<State>): string;
}

export type StateOfView<V> = V extends View<infer State> ? State : never;

type Choices = Record<string, readonly string[]>;
type StateOf<Lists extends Choices, Texts extends ParserMap> = {
  [Name in keyof Lists]: Lists[Name][number] | null;
} & inferParserType<Texts & typeof position>;

export function view<const Lists extends Choices, Texts extends ParserMap>(
  path: string,
  choices: Lists,
  texts: Texts,
  quiet: (keyof Lists & string)[] = [],
): View<StateOf<Lists, Texts>> {
  const lists = Object.entries(choices).map(([name, words]) => [name, oneOf(words)] as const);
  const parsers: ParserMap = { ...texts, ...Object.fromEntries(lists), ...position };
  const [load, serialize] = [createLoader(parsers), createSerializer(parsers)];
  return {
    path,
    choices,
    quiet,
    load: async (from) => load(await from) as StateOf<Lists, Texts>,
    href: (state = {}) => serialize(path, state),
  };
}

const q = parseAsString;
const byRule = { rule: parseAsString, custom: parseAsString };

export const evaluationsView = view(
  "/admin/evaluations",
  {
    type: ATTEMPT_TYPES,
    level: [...SCORED_LEVELS, "unscored"],
    decision: DECISIONS,
    credit: FREE_CREDITS,
    outcome: ["success", "failed", "pending"],
    days: PERIODS,
    only: ["no_extra_step"],
  },
  { q, day: parseAsString, score: parseAsString, ...byRule },
  ["only"],
);
export const scansView = view(
  "/admin/scans",
  {
    status: SCAN_STATUSES,
    level: RISK_LEVELS,
    days: PERIODS,
    only: ["next_invoices", "usage_stopped"],
  },
  { q, run: parseAsString, currency: parseAsString, ...byRule },
  ["only"],
);
export const prepaymentsView = view(
  "/admin/scans/prepayments",
  { days: PERIODS },
  { q, currency: parseAsString },
);
export const savingsView = view("/admin/savings", { days: PERIODS }, { currency: parseAsString });
export const runsView = view("/admin/scans/runs", { state: RUN_STATES, trigger: RUN_TRIGGERS }, {});
export const accountsView = view(
  "/admin/accounts",
  {
    kind: ACCOUNT_KINDS,
    restriction: [...RESTRICTION_KINDS, "banned"],
    days: PERIODS,
    only: ["withheld_in_a_ring"],
  },
  { q, prepaid: parseAsString },
  ["days", "only"],
);

export const paymentsView = view("/admin/payments", {}, { q });
export const settingsView = view("/admin/settings", {}, {});

export const listsView = view("/admin/lists", { list: LISTS, kind: ENTRY_KINDS }, { q });
const OUTCOMES = [...DECISIONS, ...RESTRICTION_KINDS] as const;
export const policyView = view(
  "/admin/policy",
  {
    subject: ["attempt", "scan"],
    from: OUTCOMES,
    to: OUTCOMES,
    credit: CREDIT_MOVES,
    verdict: VERDICTS,
  },
  { backtest: parseAsString },
);
export const versionsView = view("/admin/policy/versions", {}, { against: parseAsString });

export const overviewView = view("/admin", { days: PERIODS }, {});
export const rulesView = view("/admin/rules", { days: PERIODS }, {});
export const auditView = view("/admin/audit", { action: AUDIT_ACTIONS }, { q });
export const searchView = view("/admin/search", {}, { q });

export const accountHref = (id: string): string => `${accountsView.path}/${encodeURIComponent(id)}`;
