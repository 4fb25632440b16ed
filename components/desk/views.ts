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
  DECISIONS,
  ENTRY_KINDS,
  LISTS,
  RESTRICTION_KINDS,
  RISK_LEVELS,
  RUN_STATES,
  RUN_TRIGGERS,
  SCAN_STATUSES,
  SCORED_LEVELS,
  SIGNALS,
  VERDICTS,
} from "@/lib/words";

export interface PageProps {
  searchParams: Promise<SearchParams>;
}

const position = { after: parseAsString, before: parseAsString, open: parseAsString };

export interface View<State> {
  path: string;
  /** The choices of each filter that has a list of them. */
  choices: Record<string, readonly string[]>;
  load(searchParams: Promise<SearchParams>): Promise<State>;
  href(state?: Partial<State>): string;
}

export type StateOfView<V> = V extends View<infer State> ? State : never;

type Choices = Record<string, readonly string[]>;
type StateOf<Lists extends Choices, Texts extends ParserMap> = {
  [Name in keyof Lists]: Lists[Name][number] | null;
} & inferParserType<Texts & typeof position>;

function view<const Lists extends Choices, Texts extends ParserMap>(
  path: string,
  choices: Lists,
  texts: Texts,
): View<StateOf<Lists, Texts>> {
  const lists = Object.entries(choices).map(([name, words]) => [name, oneOf(words)] as const);
  const parsers: ParserMap = { ...texts, ...Object.fromEntries(lists), ...position };
  const [load, serialize] = [createLoader(parsers), createSerializer(parsers)];
  return {
    path,
    choices,
    load: async (searchParams) => (await load(searchParams)) as StateOf<Lists, Texts>,
    href: (state = {}) => serialize(path, state),
  };
}

const q = parseAsString;

export const evaluationsView = view(
  "/admin/evaluations",
  {
    type: ATTEMPT_TYPES,
    level: [...SCORED_LEVELS, "unscored"],
    decision: DECISIONS,
    outcome: ["success", "failed", "pending"],
  },
  { q },
);
export const scansView = view(
  "/admin/scans",
  { status: SCAN_STATUSES, level: RISK_LEVELS },
  { q, run: parseAsString },
);
export const runsView = view("/admin/scans/runs", { state: RUN_STATES, trigger: RUN_TRIGGERS }, {});
export const casesView = view(
  "/admin/cases",
  { kind: SIGNALS, level: ["elevated", "highest"] },
  { q },
);

export const accountsView = view(
  "/admin/accounts",
  { kind: ACCOUNT_KINDS, restriction: RESTRICTION_KINDS },
  { q },
);

export const paymentsView = view("/admin/payments", {}, { q });
export const settingsView = view("/admin/settings", {}, {});

export const listsView = view("/admin/lists", { list: LISTS, kind: ENTRY_KINDS }, { q });
export const policyView = view(
  "/admin/policy",
  { from: DECISIONS, to: DECISIONS, verdict: VERDICTS },
  { backtest: parseAsString },
);
export const versionsView = view("/admin/policy/versions", {}, { against: parseAsString });

export const accountHref = (id: string): string => accountsView.href({ open: id });
