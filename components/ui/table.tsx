import Link from "next/link";
import type { ReactNode } from "react";
import { LinkBusy } from "./busy";

export interface Column<Row> {
  title: string;
  cell(row: Row): ReactNode;
  numeric?: boolean;
  /** It takes the width that the others leave, and what it holds is cut to that. */
  fills?: boolean;
  /** It holds a control, so it can't hold the row's link. */
  control?: boolean;
  /** Shown in place of the title. */
  head?: ReactNode;
  /**
   * A table with a "lead" has no columns on a phone: each row is that cell, with the others running on below it.
   * There a number, or a cell that is "named", comes after its title. A "hidden" one is left to the row's own page.
   */
  phone?: "lead" | "named" | "hidden";
}

interface Props<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  /** Makes each row a link, through its first cell. */
  href?: (row: Row) => string;
  selected?: string | null;
  empty: ReactNode;
}

/** In place of a list with no rows: why it has none, and what to do. */
export const Empty = ({ children }: { children: ReactNode }): ReactNode => (
  <div className="card px-6 py-10">
    <p className="mx-auto max-w-xl text-center text-balance text-muted">{children}</p>
  </div>
);

export function Table<Row extends { id: string }>({
  label,
  columns,
  rows,
  href,
  selected,
  empty,
}: Props<Row>): ReactNode {
  if (rows.length === 0) return <Empty>{empty}</Empty>;
  const cellClass = ({ numeric, fills }: Column<Row>): string =>
    `px-3 py-2 first:pl-4 last:pr-4 ${numeric ? "text-right tabular-nums" : "text-left"} ${fills ? "w-full max-w-0 min-w-36" : ""}`;
  const linked = columns.find(({ control }) => !control);
  const stacks = columns.some(({ phone }) => phone === "lead");
  const roleOf = ({ control, phone, numeric }: Column<Row>): string | undefined =>
    control ? "control" : (phone ?? (numeric ? "named" : undefined));
  return (
    <div className="card relative overflow-x-auto" role="region" aria-label={label} tabIndex={0}>
      <table className="w-full whitespace-nowrap" data-stacks={stacks || undefined}>
        <thead>
          <tr className="text-xs text-muted">
            {columns.map((column) => (
              <th
                key={column.title}
                scope="col"
                data-phone={roleOf(column)}
                className={`h-9 font-medium ${cellClass(column)}`}
              >
                {column.head ?? column.title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr
              key={row.id}
              aria-current={row.id === selected || undefined}
              className={`relative h-10 border-t ${href ? "hover:bg-page" : ""} ${row.id === selected ? "bg-subtle" : ""}`}
            >
              {columns.map((column) => (
                <td
                  key={column.title}
                  data-phone={roleOf(column)}
                  data-title={column.title}
                  className={cellClass(column)}
                >
                  {href && column === linked ? (
                    <Link
                      href={href(row)}
                      prefetch={false}
                      scroll={selected === undefined}
                      className="block after:absolute after:inset-0"
                    >
                      {column.cell(row)}
                      <LinkBusy />
                    </Link>
                  ) : (
                    column.cell(row)
                  )}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Text that may be long, cut to its column. */
export function Clipped({ children, wide }: { children: string; wide?: boolean }): ReactNode {
  return (
    <span className={`block truncate ${wide ? "sm:max-w-2xl" : "sm:max-w-64"}`} title={children}>
      {children}
    </span>
  );
}

export const Nothing = (): ReactNode => (
  <span data-nothing className="text-muted">
    –
  </span>
);
