/** What Stripe's answers say about our key and about Radar. Failing open would otherwise hide both. */
import type { CallResult, ScoringTally } from "@/db/dashboard/health";
import type { Config } from "@/lib/config";
import { total } from "@/lib/review/overview";
import { plural } from "@/lib/risk/phrases";
import { UNSCORED_CAUSES } from "@/lib/risk/unscored";
import type { Check } from "./check";

/** A share of so few attempts says nothing. */
const ENOUGH = 5;
const HIGH_SHARE = 0.2;

const isRadar = ({ path }: CallResult): boolean => /^\/v\d\/(radar|signals)\//.test(path);
const resourceOf = ({ method, path }: CallResult): string =>
  `${method === "GET" ? "reading" : "writing"} ${path.split("/")[2]}`;
const isPayment = ({ subject }: CallResult): boolean => subject?.startsWith("pay_") ?? false;

/** Some are called only once a day, and their failure must not drown in the logins between. */
export const WATCHED_PATHS = [
  "/v1/customers",
  "/v1/subscriptions",
  "/v1/invoices/create_preview",
  "/v1/radar/customer_evaluations",
  "/v1/radar/payment_evaluations",
  "/v1/radar/billing_evaluations",
  "/v2/signals/account_evaluations",
];

/** `calls` are newest first, here and below. */
export function checkKey(calls: CallResult[]): Check {
  const id = "Stripe key";
  const answered = calls.filter(({ status }) => status !== null && status < 500);
  if (answered[0]?.status === 401) {
    return {
      id,
      verdict: "failing",
      finding: "Stripe refuses the key.",
      fix: "Set STRIPE_SECRET_KEY to a current key from Stripe's dashboard, and restart.",
    };
  }
  const newestOfEach = answered.filter(
    (call) => call === answered.find((other) => resourceOf(other) === resourceOf(call)),
  );
  const denied = newestOfEach.filter((call) => call.status === 403 && !isRadar(call));
  if (denied.length > 0) {
    const finding = `The key lacks a permission for ${denied.map(resourceOf).join(", ")}: ${denied[0]?.error}`;
    return {
      id,
      verdict: "failing",
      finding,
      fix: "Give the restricted key the permissions in docs/deploy.md.",
    };
  }
  const [newest] = calls;
  if (newest?.fault && newest !== answered[0]) {
    const fix = "If this lasts, check Stripe's status page, the network and STRIPE_API_BASE.";
    return {
      id,
      verdict: "warning",
      finding: `${UNSCORED_CAUSES[newest.fault]}: ${newest.error}`,
      fix,
    };
  }
  return newest
    ? { id, verdict: "ok", finding: "Stripe accepts it." }
    : { id, verdict: "unverified", finding: "Stripe has not been called yet." };
}

function checkRadar(id: string, api: string, switchTo: string | null, calls: CallResult[]): Check {
  // Other errors are about one request, or about Stripe as a whole.
  const denies = ({ status, error }: CallResult): boolean =>
    (status === 400 || status === 403 || status === 404) &&
    !/radar[ _.]?session|rse_|no such|amount/i.test(error ?? "");
  const telling = calls
    .filter((call) => call.path.endsWith(`/${api}`) && (call.fault === null || denies(call)))
    .slice(0, 3);
  if (telling.length === 0) {
    return {
      id,
      verdict: "unverified",
      finding: `Access to ${api} is unverified until there is traffic.`,
      fix: id.includes("scans")
        ? "Run `gatehouse scan`."
        : "`gatehouse doctor --probe` makes one evaluation.",
    };
  }
  if (telling.some(({ fault }) => fault === null))
    return { id, verdict: "ok", finding: `Stripe answers ${api}.` };
  return {
    id,
    verdict: "failing",
    finding: `Stripe refuses ${api}: ${telling[0]?.error}`,
    fix: `${switchTo ? `Your account may have the other generation of this API: set ${switchTo}. ` : ""}The account needs Radar Pro, and the key a permission for it.`,
  };
}

export function checkRadarAccess(
  { accountApi, billingApi }: Config,
  calls: CallResult[],
  scansUnscored: boolean,
): Check[] {
  const otherAccountApi =
    accountApi === "customer_evaluations" ? "account_evaluations" : "customer_evaluations";
  const otherBillingApi =
    billingApi === "payment_evaluations" ? "billing_evaluations" : "payment_evaluations";
  const switchBilling = `RADAR_BILLING_API=${otherBillingApi}`;
  const scans = checkRadar(
    "Radar for scans",
    billingApi,
    switchBilling,
    calls.filter((call) => !isPayment(call)),
  );
  const payments = checkRadar(
    "Radar for payments",
    "payment_evaluations",
    null,
    calls.filter(isPayment),
  );
  const silent: Check = {
    ...scans,
    verdict: "failing",
    finding: `Stripe answers ${billingApi}, but with no non-payment level.`,
    fix: `Set ${switchBilling}.`,
  };
  return [
    checkRadar("Radar for attempts", accountApi, `RADAR_ACCOUNT_API=${otherAccountApi}`, calls),
    scans.verdict === "ok" && scansUnscored ? silent : scans,
    ...(payments.verdict === "unverified" ? [] : [payments]),
  ];
}

/** Of the last hour's attempts. */
export function checkScoring(tally: ScoringTally): Check[] {
  const all = total(tally);
  const isHigh = (n: number, share: number): boolean => all >= ENOUGH && n / all >= share;
  const unscored = tally
    .filter(({ unscoredReason }) => unscoredReason !== null)
    .sort((a, b) => b.n - a.n);
  const [refused, missing] = ["refused", "missing"].map((state) =>
    total(tally, (row) => row.radarSessionState === state),
  ) as [number, number];
  const ofAll = (n: number): string => `${n} of the last hour's ${plural(all, "attempt")}`;

  const cause = unscored[0]?.unscoredReason;
  const scoring: Check =
    cause && isHigh(total(unscored), HIGH_SHARE)
      ? {
          id: "Scoring",
          verdict: "failing",
          finding: `${ofAll(total(unscored))} are unscored. Mostly, ${UNSCORED_CAUSES[cause]}.`,
          fix: "Mend the key or Radar's access; for timeouts, raise RADAR_DEADLINE_MS. An unscored evaluation shows Stripe's answer.",
        }
      : { id: "Scoring", verdict: "ok", finding: `${ofAll(total(unscored))} are unscored.` };
  const id = "Radar Sessions";
  if (isHigh(refused, 0.5)) {
    return [
      scoring,
      {
        id,
        verdict: "failing",
        finding: `Stripe refused the Radar Session of ${ofAll(refused)}.`,
        fix: "The publishable key must be of the same Stripe account as STRIPE_SECRET_KEY.",
      },
    ];
  }
  const fix =
    "Check the publishable key, and that the page may load js.stripe.com. Without one, honest sign-ups are challenged.";
  const finding = `${ofAll(missing)} came without one.`;
  return [
    scoring,
    isHigh(missing, 0.5)
      ? { id, verdict: "warning", finding, fix }
      : { id, verdict: "ok", finding },
  ];
}
