import type { Match } from "@/components/dashboard/frame/use-matches";
import { casesView } from "@/components/dashboard/shared/cases-view";
import { label, ownerOf, scanWord } from "@/components/dashboard/shared/labels";
import {
  accountHref,
  accountsView,
  evaluationsView,
  paymentsView,
  runsView,
  scansView,
} from "@/components/dashboard/shared/views";
import type { Exact, Results } from "@/lib/dashboard/search";

export const VIEWS = {
  account: accountsView,
  attempt: evaluationsView,
  scan: scansView,
  case: casesView,
  run: runsView,
  payment: paymentsView,
};

export const hrefOf = ({ is, id }: Exact): string =>
  is === "account" ? accountHref(id) : VIEWS[is].href({ open: id });

/** The first few of each kind, for the palette. */
export function matchesOf(found: Exact | Results, q: string): Match[] {
  if ("is" in found) return [{ href: hrefOf(found), title: q, note: label(found.is) }];
  const some = <Row extends { id: string } & Parameters<typeof ownerOf>[0]>(
    is: Exact["is"],
    rows: Row[],
    note: (row: Row) => string,
  ): Match[] =>
    rows.map((row) => ({ href: hrefOf({ is, id: row.id }), title: ownerOf(row), note: note(row) }));
  return [
    ...some("account", found.accounts.slice(0, 5), () => "Account"),
    ...some(
      "case",
      found.cases.slice(0, 3),
      ({ kind, status }) => `${label(status)} case · ${label(kind)}`,
    ),
    ...some(
      "attempt",
      found.attempts.slice(0, 3),
      ({ type, decision }) => `${label(type)} · ${label(decision ?? "pending")}`,
    ),
    ...some("scan", found.scans.slice(0, 2), (scan) => `Scan · ${label(scanWord(scan))}`),
  ];
}
