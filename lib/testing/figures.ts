/** Renders the overview and the rules page, and follows each figure's link to the rows of its list. */
import { AppRouterContext } from "next/dist/shared/lib/app-router-context.shared-runtime";
import { createElement } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import { OverviewBoard } from "@/components/dashboard/overview/overview";
import { RuleBoard } from "@/components/dashboard/rules/rules";
import { casesView } from "@/components/dashboard/shared/cases-view";
import * as views from "@/components/dashboard/shared/views";
import { allPages } from "@/db/paging";
import { getAccounts } from "@/lib/dashboard/accounts";
import { getQueue } from "@/lib/dashboard/cases";
import { getEvaluations } from "@/lib/dashboard/evaluations";
import { getOverview } from "@/lib/dashboard/overview";
import { getRuleReport } from "@/lib/dashboard/rules";
import { getPrepayments, getSavingRows } from "@/lib/dashboard/savings";
import { getScans } from "@/lib/dashboard/scans";
import { inMajorUnits } from "@/lib/platform/money";

/** Each list's page, and what one of its rows is worth. */
const LISTS = [
  [casesView, getQueue, (row) => row],
  [views.evaluationsView, getEvaluations],
  [views.scansView, getScans, (row) => row],
  [views.savingsView, getSavingRows, (row) => row],
  [views.accountsView, getAccounts, (_, creditWorth) => creditWorth],
  [
    views.prepaymentsView,
    getPrepayments,
    (row) => ({ ...row, amount: row.amount - row.takenBack }),
  ],
];

const render = (board, props) =>
  renderToStaticMarkup(createElement(AppRouterContext, { value: {} }, createElement(board, props)));

export async function renderBoards(context, days) {
  return [
    render(OverviewBoard, { ...(await getOverview(context, Number(days))), days }),
    render(RuleBoard, { ...(await getRuleReport(context, Number(days))), days }),
  ].join("");
}

function sumOf(sums) {
  const currency = [...new Set(sums.map((money) => money.currency))].join();
  const amount = sums.reduce((sum, money) => sum + money.amount, 0);
  return `${inMajorUnits({ amount, currency })} ${currency}`;
}

/** For each figure in a link: what it shows, and what the rows behind that link come to. */
export async function followFigures(context, html, creditWorth) {
  const figures = [];
  for (const [, escaped, inside] of html.matchAll(/<a [^>]*href="([^"]+)"[^>]*>(.*?)<\/a>/gs)) {
    const values = [...inside.matchAll(/<data value="([^"]+)"/g)].map(([, value]) => value);
    if (values.length === 0) continue;
    const href = escaped.replaceAll("&amp;", "&");
    const request = new Request(new URL(href, "http://localhost"));
    const [view, list, worthOf] = LISTS.find(([{ path }]) => path === href.split("?")[0]);
    const [state, rows] = [await view.load(request), []];
    for await (const page of allPages((position) => list(context, { ...state, ...position })))
      rows.push(...page);
    for (const shown of values) {
      const isMoney = shown.includes(" ");
      const found = isMoney
        ? sumOf(rows.map((row) => worthOf(row, creditWorth)))
        : `${rows.length}`;
      figures.push({ href, shown, found });
    }
  }
  return figures;
}

export const wrongAmong = (figures) => figures.filter(({ shown, found }) => shown !== found);

/** For a release's database: as of its last attempt, and in a zone whose days are not UTC's. */
export async function followOldFigures(services, times) {
  const context = { ...services, now: () => Math.max(...times), timeZone: "Asia/Kathmandu" };
  const html = (await renderBoards(context, "7")) + (await renderBoards(context, "90"));
  return followFigures(context, html);
}
