import Link from "next/link";
import type { ReactNode } from "react";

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

export function Table<Row extends { id: string }>({
  label,
  columns,
  rows,
  href,
  selected,
  empty,
}: Props<Row>): ReactNode {
  if (rows.length === 0)
    return <div className="card px-6 py-12 text-center text-muted">{empty}</div>;
  const cellClass = ({ numeric, fills }: Column<Row>): string =>
    `px-3 py-2 first:pl-4 last:pr-4 ${numeric ? "text-right tabular-nums" : "text-left"} ${fills ? "w-full max-w-0 min-w-36" : ""}`;
  const linked = columns.find(({ control }) => !control);
  return (
    <div className="card relative overflow-x-auto" role="region" aria-label={label} tabIndex={0}>
      <table className="w-full whitespace-nowrap">
        <thead>
          <tr className="text-xs text-muted">
            {columns.map((column) => (
              <th key={column.title} scope="col" className={`h-9 font-medium ${cellClass(column)}`}>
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
                <td key={column.title} className={cellClass(column)}>
                  {href && column === linked ? (
                    <Link
                      href={href(row)}
                      prefetch={false}
                      scroll={selected === undefined}
                      className="block after:absolute after:inset-0"
                    >
                      {column.cell(row)}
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
    <span className={`block truncate ${wide ? "max-w-md" : "max-w-64"}`} title={children}>
      {children}
    </span>
  );
}

export const Nothing = (): ReactNode => <span className="text-muted">–</span>;
