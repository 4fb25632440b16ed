/** What Stripe's answers say about Radar. `calls` are newest first throughout. */
import {
  areScansUnscored,
  type CallResult,
  type ScoringTally,
} from "@/db/queries/dashboard/health";
import { ACCOUNT_API_NAMES, BILLING_API_NAMES } from "@/lib/platform/modes";
import { DAY } from "@/lib/platform/time";
import { plural } from "@/lib/risk/phrases";
import { canBeScored, UNSCORED_CAUSES } from "@/lib/risk/unscored";
import type { Services } from "@/lib/services";
import { readRadarStatus, type Family, type RadarStatus } from "@/lib/stripe/radar-choice";
import { total } from "../platform/tally";
import type { Check } from "./check";

/** A share of so few attempts says nothing. */
export const ENOUGH = 5;
const HIGH_SHARE = 0.2;

const FAMILIES = {
  account: {
    id: "radar_attempts",
    setting: "RADAR_ACCOUNT_API",
    apis: ACCOUNT_API_NAMES,
    verify: "`gatehouse doctor --probe` makes one evaluation.",
    without: "Sign-ups and logins are decided by our own rules.",
  },
  billing: {
    id: "radar_scans",
    setting: "RADAR_BILLING_API",
    apis: BILLING_API_NAMES,
    verify: "Run `gatehouse scan`.",
    without: "Scans go by our own rules, unpaid invoices and disputes.",
  },
} as const;

const NEEDS = "The account needs Radar Pro, and the key a permission for it.";

const isPayment = ({ subject }: CallResult): boolean => subject?.startsWith("pay_") ?? false;
const isAboutParameter = ({ response }: CallResult): boolean =>
  /"code":"parameter_(missing|unknown)"/.test(response ?? "");

/** What the newest calls to an API say. Null if none says anything. */
function readCalls(api: string, calls: CallResult[]): { refusal: string | null } | null {
  // Other errors are about one request, or about Stripe as a whole. No code of Stripe's tells which.
  const denies = ({ status, error }: CallResult): boolean =>
    (status === 400 || status === 403 || status === 404) &&
    !/radar[ _.]?session|rse_|no such|amount|email/i.test(error ?? "");
  const conclusive = calls
    .filter((call) => call.path.endsWith(`/${api}`) && (call.fault === null || denies(call)))
    .slice(0, 3);
  if (conclusive.length === 0) return null;
  const answers = conclusive.some(({ fault }) => fault === null);
  return { refusal: answers ? null : `Stripe refuses ${api}: ${conclusive[0]?.error}` };
}

const refusalsOf = ({ choice }: RadarStatus): string =>
  Object.entries(choice?.refusals ?? {})
    .map(([api, said]) => ` Of ${api}, Stripe says: ${said}`)
    .join("");

function switchFrom(family: Family, { api, pinned }: RadarStatus): string {
  const { setting, apis } = FAMILIES[family];
  const other = `${setting}=${apis.find((name) => name !== api)}`;
  return pinned
    ? `Your account may have the other generation of this API: unset ${setting}, or set ${other}.`
    : `To try the other generation of this API, set ${other}.`;
}

function checkFamily(family: Family, status: RadarStatus, calls: CallResult[], now: number): Check {
  const { id, verify, without } = FAMILIES[family];
  const { api, pinned, choice } = status;
  if (api === null)
    return {
      id,
      verdict: "warning",
      finding: `The Stripe account has neither generation of this API. ${without}${refusalsOf(status)}`,
      fix: `${NEEDS} Gatehouse looks again every day, and at \`gatehouse doctor --probe\`.`,
      quiet: (choice?.since ?? 0) < now - DAY,
    };
  // Refusals from before the choice of this API are outdated.
  const read = readCalls(
    api,
    calls.filter(({ createdAt, fault }) => !fault || createdAt >= (choice?.since ?? 0)),
  );
  if (read?.refusal)
    return {
      id,
      verdict: "failing",
      finding: read.refusal,
      fix: `${switchFrom(family, status)} ${NEEDS}`,
    };
  if (!read && !choice)
    return {
      id,
      verdict: "unverified",
      finding: `Access to ${api} is unverified until there is traffic.`,
      fix: verify,
    };
  const how = pinned ? "which the settings name" : "which was chosen automatically";
  return { id, verdict: "ok", finding: `Stripe answers ${api}, ${how}.${refusalsOf(status)}` };
}

export async function checkRadarAccess(services: Services, calls: CallResult[]): Promise<Check[]> {
  const { db, now } = services;
  const [account, billing] = [
    await readRadarStatus(services, "account"),
    await readRadarStatus(services, "billing"),
  ];
  const scanCalls = calls.filter((call) => !isPayment(call));
  const scans = checkFamily("billing", billing, scanCalls, now());
  const silent: Check = {
    ...scans,
    verdict: "failing",
    finding: `Stripe answers ${billing.api}, but with no non-payment level.`,
    fix: switchFrom("billing", billing),
  };
  const checks = [
    checkFamily("account", account, calls, now()),
    scans.verdict === "ok" && (await areScansUnscored(db.read)) ? silent : scans,
  ];
  const id = "radar_payments";
  const payments = readCalls("payment_evaluations", calls.filter(isPayment));
  if (payments?.refusal)
    checks.push({ id, verdict: "failing", finding: payments.refusal, fix: NEEDS });
  else if (payments)
    checks.push({ id, verdict: "ok", finding: "Stripe answers payment_evaluations." });
  return checks;
}

export const SCAN_PATHS = [
  "/v1/invoices/create_preview",
  "/v1/radar/payment_evaluations",
  "/v1/radar/billing_evaluations",
];

/** A parameter that Stripe misses, or doesn't know, means that its API has changed under us. */
export function checkScanParameters(calls: CallResult[]): Check[] {
  const ofScans = calls.filter(({ subject }) => subject?.startsWith("scan_"));
  return SCAN_PATHS.flatMap((path): Check[] => {
    const newest = ofScans.filter((call) => call.path === path).slice(0, 10);
    const refused = newest.filter(isAboutParameter);
    if (refused.length === 0) return [];
    return [
      {
        id: "scans",
        verdict: refused.length === newest.length ? "failing" : "warning",
        finding: `Stripe refused ${refused.length} of the last ${plural(newest.length, "call")} that scans made to ${path}, for a parameter: ${refused[0]?.error}`,
        fix: "Try the other RADAR_BILLING_API. If that fails too, report it with the output of `gatehouse doctor --sandbox`.",
      },
    ];
  }).slice(0, 1);
}

/** Of the last hour's attempts. */
export function checkScoring(counted: ScoringTally): Check[] {
  const tally = counted.filter(({ unscoredReason }) => canBeScored(unscoredReason));
  const all = total(tally);
  const isHigh = (n: number, share: number): boolean => all >= ENOUGH && n / all >= share;
  const unscored = tally
    .filter(({ unscoredReason }) => unscoredReason !== null)
    .sort((a, b) => b.n - a.n);
  const [refused, missing] = ["refused", "missing"].map((state) =>
    total(tally, (row) => row.radarSessionState === state),
  ) as [number, number];
  const ofAll = (n: number): string =>
    all === 0
      ? "None of the last hour's attempts"
      : `${n} of the last hour's ${plural(all, "attempt")}`;

  const cause = unscored[0]?.unscoredReason;
  const scoring: Check =
    cause && isHigh(total(unscored), HIGH_SHARE)
      ? {
          id: "scoring",
          verdict: "failing",
          finding: `${ofAll(total(unscored))} are unscored. Mostly, ${UNSCORED_CAUSES[cause]}.`,
          fix: "Fix the key or Radar's access; for timeouts, raise RADAR_DEADLINE_MS. An unscored evaluation shows Stripe's answer.",
        }
      : { id: "scoring", verdict: "ok", finding: `${ofAll(total(unscored))} are unscored.` };
  const id = "radar_sessions";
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
    "Check that the page has Gatehouse's script and may load js.stripe.com, and that the publishable key is set. Without one, honest sign-ups are challenged.";
  const finding = `${ofAll(missing)} came without one.`;
  if (isHigh(missing, 0.5)) return [scoring, { id, verdict: "warning", finding, fix }];
  // Too few to raise an alarm, but whoever is trying their first sign-up needs the hint.
  if (missing > 0 && missing === all) return [scoring, { id, verdict: "unverified", finding, fix }];
  return [scoring, { id, verdict: "ok", finding }];
}
