import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { buttonClass } from "@/components/ui/button";
import { Table, type Column } from "@/components/ui/table";
import type { Listing } from "@/db/paging";
import { FilterForm } from "./filter-form";
import { label } from "./labels";
import { ButtonLink } from "./links";
import type { View } from "./views";

type State = Record<string, string | null> & Record<"after" | "before" | "open", string | null>;

interface Props<Row, S> {
  label: string;
  view: View<S>;
  state: S;
  listing: Listing<Row>;
  columns: Column<Row>[];
  /** Where a row leads: by default to its sheet, and with null nowhere. */
  href?: ((row: Row) => string) | null;
  /** The search box's hint. There is no box without one. */
  search?: string;
  /** Why the list is empty when nothing is filtered out. */
  empty: string;
}

const filtersIn = (state: State): Record<string, string> =>
  Object.fromEntries(
    Object.entries(state).filter(
      (entry): entry is [string, string] =>
        Boolean(entry[1]) && !["after", "before", "open"].includes(entry[0]),
    ),
  );

export const isNarrowed = (state: State): boolean =>
  Object.keys(filtersIn(state)).length > 0 || Boolean(state.after ?? state.before);

/** A filter with a default always has a value. One that links set, and the bar doesn't offer, shows while it is set. */
export function Filters<S extends State>({
  view,
  state,
  search,
  defaults = {},
}: Pick<Props<unknown, S>, "view" | "state" | "search"> & {
  defaults?: Record<string, string>;
}): ReactNode {
  const values = filtersIn(state);
  const filters = Object.entries(view.choices)
    .filter(([name]) => !view.quiet.includes(name) || name in values)
    .map(([name, words]) => ({
      name,
      title: label(name),
      required: name in defaults,
      options: words.map((value) => ({
        value,
        label: name === "days" ? `Last ${value} days` : label(value),
      })),
    }));
  const others = Object.entries(values).filter(([name]) => name !== "q" && !(name in view.choices));
  return (
    <FilterForm
      path={view.path}
      filters={filters}
      values={{ ...defaults, ...values }}
      search={search}
    >
      {others.map(([name, value]) => (
        <Badge key={name}>
          {label(name)}: {(name === "currency" ? value.toUpperCase() : value).slice(0, 40)}
        </Badge>
      ))}
    </FilterForm>
  );
}

/** All that the filters match, on every page. */
export const ExportLink = <S extends State>({
  view,
  state,
}: Pick<Props<unknown, S>, "view" | "state">): ReactNode => (
  <a
    href={`${view.path}/export?${new URLSearchParams(filtersIn(state)).toString()}`}
    download
    className={buttonClass()}
  >
    Export CSV
  </a>
);

/** A filtered, paged table whose rows open in a sheet. */
export function List<Row extends { id: string }, S extends State>({
  view,
  state,
  listing,
  search,
  empty,
  href,
  ...table
}: Props<Row, S>): ReactNode {
  return (
    <div className="space-y-3">
      <Filters view={view} state={state} search={search} />
      <Table
        {...table}
        rows={listing.rows}
        {...(href === undefined
          ? { href: ({ id }: Row) => view.href({ ...state, open: id }), selected: state.open }
          : { href: href ?? undefined })}
        empty={isNarrowed(state) ? "Nothing matches these filters." : empty}
      />
      <Pager view={view} state={state} listing={listing} />
    </div>
  );
}

export function Pager<S extends State>({
  view,
  state,
  listing: { newer, older },
  words = ["Newer", "Older"],
}: Pick<Props<unknown, S>, "view" | "state" | "listing"> & {
  words?: [string, string];
}): ReactNode {
  const step = (text: string, position: Pick<State, "after" | "before">): ReactNode =>
    (position.after ?? position.before) && (
      <ButtonLink href={view.href({ ...state, ...position, open: null })}>{text}</ButtonLink>
    );
  return (
    (newer ?? older) && (
      <nav aria-label="Pages" className="flex justify-end gap-2">
        {step(words[0], { before: newer, after: null })}
        {step(words[1], { after: older, before: null })}
      </nav>
    )
  );
}
