/** Lays a payment evaluation out for reading. It goes by what is there, so no field or value is lost. */
import { formatMoney } from "@/lib/platform/money";

interface Line {
  /** The keys that lead to the value, below its part. */
  path: string[];
  text: string;
  /** Set where the value is a time, in milliseconds. */
  time?: number;
}

export interface Part {
  name: string;
  lines: Line[];
}

type Fields = Record<string, unknown>;

const isFields = (value: unknown): value is Fields => typeof value === "object" && value !== null;

/** What matters most first. Anything that we don't know comes after these. */
const ORDER = ["signals", "insights", "outcome", "events", "payment_details", "customer_details"];
const LATEST_TIME = 1e11;

function lineOf(value: unknown, path: string[], parent: Fields): Line {
  const key = path.at(-1) ?? "";
  if (value === null) return { path, text: "none" };
  if (typeof value !== "number")
    return { path, text: typeof value === "string" ? value : JSON.stringify(value) };
  // Stripe fills in -1 for a signal that was not worked out.
  if (key.endsWith("score") && value === -1) return { path, text: "doesn’t apply" };
  if (key.endsWith("_at") && Math.abs(value) < LATEST_TIME)
    return { path, text: String(value), time: value * 1000 };
  const { currency } = parent;
  const isMoney = key === "amount" && typeof currency === "string" && /^[a-z]{3}$/.test(currency);
  return { path, text: isMoney ? formatMoney({ amount: value, currency }) : String(value) };
}

function linesOf(fields: Fields, path: string[] = []): Line[] {
  // The level beside a filler score is filler too, and must not read as "normal".
  const filler = fields.score === -1;
  return Object.entries(fields).flatMap(([key, value]) => {
    const here = [...path, Array.isArray(fields) ? String(Number(key) + 1) : key];
    if (filler && key === "risk_level") return [{ path: here, text: "doesn’t apply" }];
    return isFields(value) ? linesOf(value, here) : [lineOf(value, here, fields)];
  });
}

export function outlineOf(reply: Fields): Part[] {
  const rank = (name: string): number =>
    ORDER.includes(name) ? ORDER.indexOf(name) : ORDER.length;
  const entries = Object.entries(reply);
  const nested = entries.flatMap(([name, value]) =>
    isFields(value) ? [{ name, lines: linesOf(value) }] : [],
  );
  const plain = {
    name: "evaluation",
    lines: linesOf(Object.fromEntries(entries.filter(([, value]) => !isFields(value)))),
  };
  return [...nested.sort((a, b) => rank(a.name) - rank(b.name)), plain].filter(
    ({ lines }) => lines.length > 0,
  );
}

/** In the newer shape it covers the whole evaluation; in the older, each insight has its own. */
export function recommendationOf(reply: Fields): string | null {
  const actions = linesOf(reply)
    .filter(({ path }) => path.at(-1) === "recommended_action")
    .map(({ text }) => text);
  return actions.find((action) => action === "block") ?? actions[0] ?? null;
}
