/** Every kind of search, in the palette, on the search page and as a list's filter. */
import { eq, lt } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { listStripeCalls } from "@/db/queries/stripe/stripe-calls";
import { must, only } from "@/db/rows";
import { attempts, invoices, paymentEvaluations, prepayments, scans } from "@/db/schema";
import { DAY } from "@/lib/platform/time";
import { deviceOf, emailOf, ipOf } from "./seed/people";
import { newest, table, type View } from "./views";

interface Search {
  what: string;
  q: string;
  /** Part of a link that the palette must offer. */
  finds: string | null;
  /** Those that have rows for it. */
  lists: (keyof typeof LISTS)[];
}

const LISTS = {
  Accounts: "/accounts",
  Cases: "/cases",
  Evaluations: "/evaluations",
  Scans: "/scans",
  Payments: "/payments",
  Prepayments: "/scans/prepayments",
};

const ACCOUNT = "/accounts/acc_";
const ATTEMPT = "open=att_";

const byEmail = (what: string, q: string, ...lists: Search["lists"]): Search => ({
  what,
  q,
  finds: ACCOUNT,
  lists: ["Accounts", "Evaluations", ...lists],
});

const BY_TEXT: Search[] = [
  byEmail("an email", emailOf(777)),
  byEmail("part of one email", "SON-777@"),
  byEmail("part of one email in a hundred", "person-77", "Scans"),
  byEmail("part of every email", "@example", "Cases", "Scans"),
  byEmail("two characters of one email in ten", "0@", "Scans"),
  byEmail("one character of every email", "p", "Cases", "Scans"),
  { what: "part of no email", q: "person-x", finds: null, lists: [] },
  { what: "two characters of no email", q: "zq", finds: null, lists: [] },
  { what: "one character of no email", q: "é", finds: null, lists: [] },
  { what: "a network address", q: ipOf(777), finds: ATTEMPT, lists: ["Evaluations"] },
  { what: "a device", q: deviceOf(777), finds: ATTEMPT, lists: ["Evaluations"] },
];

async function byStripeIds(db: Reader): Promise<Search[]> {
  // Its calls have been packed.
  const isOld = lt(attempts.createdAt, Date.now() - 2 * DAY);
  const oldId = await newest(db, attempts.id, attempts.id, isOld);
  const old = only(await db.select().from(attempts).where(eq(attempts.id, oldId)));
  const requestOf = async (subject: string): Promise<string> =>
    must(only(await listStripeCalls(db, subject)).requestId);
  const ofScan = (column: Parameters<typeof newest>[1]): Promise<string> =>
    newest(db, scans.id, column);
  const { id: payment, evaluation } = paymentEvaluations;
  const ids: [string, string | null, string, ...Search["lists"]][] = [
    ["a Radar Session", old.radarSession, ATTEMPT, "Evaluations"],
    ["an attempt's evaluation", old.evaluation, ATTEMPT, "Evaluations"],
    ["a new request", await requestOf(await newest(db, attempts.id)), ATTEMPT],
    ["a packed request", await requestOf(old.id), ATTEMPT],
    ["a Customer", await ofScan(scans.customer), ACCOUNT, "Accounts", "Scans"],
    ["a subscription", await ofScan(scans.subscription), ACCOUNT, "Scans"],
    ["a scan's evaluation", await ofScan(scans.evaluation), "open=scan_", "Scans"],
    ["a payment method", await ofScan(scans.paymentMethod), ACCOUNT],
    ["an invoice", await newest(db, invoices.id), ACCOUNT],
    ["a PaymentIntent", await newest(db, prepayments.paymentIntent), ACCOUNT, "Prepayments"],
    ["a payment's evaluation", await newest(db, payment, evaluation), "open=pay_", "Payments"],
  ];
  return ids.map(([what, q, finds, ...lists]) => ({ what, q: must(q), finds, lists }));
}

export async function listSearches(db: Reader): Promise<View[]> {
  return [...BY_TEXT, ...(await byStripeIds(db))].flatMap(({ what, q, finds, lists }) => {
    const view = (where: string, path: string, shows: string): View => ({
      title: `A search for ${what}, ${where}`,
      path: `${path}?q=${encodeURIComponent(q)}`,
      shows: [shows],
    });
    return [
      view("in the palette", "/search/matches", finds ?? "[]"),
      view("on the search page", "/search", finds ?? "Nothing does."),
      ...lists.map((list) => view(`in ${list}`, LISTS[list], table(list))),
      ...(finds ? [] : [view("in Evaluations", LISTS.Evaluations, "Nothing matches")]),
    ];
  });
}
