import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { ACCOUNT_COLUMNS } from "@/components/dashboard/accounts/columns";
import { CASE_COLUMNS, lineOf } from "@/components/dashboard/cases/columns";
import { EVALUATION_COLUMNS } from "@/components/dashboard/evaluations/evaluations";
import { SCAN_COLUMNS } from "@/components/dashboard/scans/scans";
import { Heading } from "@/components/dashboard/shared/heading";
import { TextLink } from "@/components/dashboard/shared/links";
import { searchView, type PageProps } from "@/components/dashboard/shared/views";
import { Table, type Column } from "@/components/ui/table";
import { requireOperator } from "@/lib/auth/cookie-session";
import { search, SHOWN, type Exact } from "@/lib/dashboard/search";
import { hrefOf, VIEWS } from "./links";

export const metadata: Metadata = { title: "Search" };

const HINT =
  "Give an email or part of one, a network address, a device, or any id of ours or Stripe’s.";

export default async function SearchPage({ searchParams }: PageProps): Promise<ReactNode> {
  const context = await requireOperator();
  const q = (await searchView.load(searchParams)).q?.trim();
  if (!q) return <Heading title="Search" intro={HINT} />;
  const found = await search(context, q);
  if ("is" in found) redirect(hrefOf(found));

  const group = <Row extends { id: string }>(
    title: string,
    is: Exclude<Exact["is"], "run">,
    rows: Row[],
    columns: Column<Row>[],
  ): ReactNode =>
    rows.length > 0 && (
      <section className="space-y-3">
        <div className="flex justify-between">
          <h2 className="font-semibold">{title}</h2>
          {rows.length >= SHOWN && (
            <TextLink href={VIEWS[is].href({ q })}>More {title.toLowerCase()}</TextLink>
          )}
        </div>
        <Table
          label={title}
          columns={columns}
          rows={rows}
          href={({ id }) => hrefOf({ is, id })}
          empty={null}
        />
      </section>
    );
  const nothing = [found.accounts, found.cases, found.attempts, found.scans].every(
    (rows) => rows.length === 0,
  );
  return (
    <>
      <Heading title="Search" intro={`What matches “${q}”.`} />
      {nothing && <p className="card px-6 py-12 text-center text-muted">Nothing does. {HINT}</p>}
      {group("Accounts", "account", found.accounts, ACCOUNT_COLUMNS)}
      {group("Cases", "case", found.cases.map(lineOf), CASE_COLUMNS)}
      {group("Evaluations", "attempt", found.attempts, EVALUATION_COLUMNS)}
      {group("Scans", "scan", found.scans, SCAN_COLUMNS)}
    </>
  );
}
