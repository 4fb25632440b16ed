import type { ReactNode } from "react";

import { Table, type Column } from "@/components/ui/table";
import type { Listing } from "@/db/dashboard/paging";
import { FilterForm } from "./filter-form";
import { ButtonLink } from "./links";
import type { View } from "./views";
import { label } from "./words";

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

/** A filtered, paged table whose rows open in a sheet. */
export function List<Row extends { id: string }, S extends State>({
  view,
  state,
  listing,
  search,
  empty,
  href = ({ id }) => view.href({ ...state, open: id }),
  ...table
}: Props<Row, S>): ReactNode {
  const { after, before, open, ...chosen }: State = state;
  const values = Object.fromEntries(
    Object.entries(chosen).filter((entry): entry is [string, string] => Boolean(entry[1])),
  );
  const filters = Object.entries(view.choices).map(([name, words]) => ({
    name,
    title: label(name),
    options: words.map((value) => ({ value, label: label(value) })),
  }));
  const narrowed = Object.keys(values).length > 0 || after || before;
  return (
    <div className="space-y-3">
      <FilterForm path={view.path} filters={filters} values={values} search={search} />
      <Table
        {...table}
        rows={listing.rows}
        href={href ?? undefined}
        selected={open}
        empty={narrowed ? "Nothing matches these filters." : empty}
      />
      <Pager view={view} state={state} listing={listing} />
    </div>
  );
}

export function Pager<S extends State>({
  view,
  state,
  listing: { newer, older },
}: Pick<Props<unknown, S>, "view" | "state" | "listing">): ReactNode {
  const step = (text: string, position: Pick<State, "after" | "before">): ReactNode =>
    (position.after ?? position.before) && (
      <ButtonLink href={view.href({ ...state, ...position, open: null })}>{text}</ButtonLink>
    );
  return (
    (newer ?? older) && (
      <nav aria-label="Pages" className="flex justify-end gap-2">
        {step("Newer", { before: newer, after: null })}
        {step("Older", { after: older, before: null })}
      </nav>
    )
  );
}
