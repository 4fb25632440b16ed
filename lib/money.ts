/** An amount in Stripe's minor units, beside its lower-case currency code. */
export interface Money {
  amount: number;
  currency: string;
}

// Stripe's rules, which are not ISO's: it counts ISK and UGX in hundredths.
const NO_DECIMALS = new Set(
  "bif clp djf gnf jpy kmf krw mga pyg rwf vnd vuv xaf xof xpf".split(" "),
);
const THREE_DECIMALS = new Set("bhd jod kwd omr tnd".split(" "));
const WHOLE_UNITS_ONLY = new Set(["isk", "ugx"]);

function decimalsOf(currency: string): number {
  if (NO_DECIMALS.has(currency)) return 0;
  return THREE_DECIMALS.has(currency) ? 3 : 2;
}

/** Rounds up to an amount that Stripe can charge in this currency. */
export function roundUp(amount: number, currency: string): number {
  const step = WHOLE_UNITS_ONLY.has(currency) ? 100 : THREE_DECIMALS.has(currency) ? 10 : 1;
  return Math.ceil(amount / step) * step;
}

export function formatMoney({ amount, currency }: Money): string {
  const decimals = decimalsOf(currency);
  return new Intl.NumberFormat("en-US", {
    style: "currency",
    currency,
    minimumFractionDigits: WHOLE_UNITS_ONLY.has(currency) && amount % 100 === 0 ? 0 : decimals,
    // A unit price may be a fraction of a minor unit.
    maximumFractionDigits: Number.isInteger(amount) ? decimals : decimals + 12,
  }).format(inMajorUnits({ amount, currency }));
}

/** Stripe's least charge is about USD 0.50. It refuses a sum below its own, exact, minimum. */
export const LEAST_CHARGE = 50;

/** Reads "1,234.50" in the currency's own units. Null for anything that it would have to guess at. */
export function parseAmount(text: string, currency: string): number | null {
  const [, whole, fraction = ""] =
    /^(\d{1,9}|[1-9]\d{0,2}(?:,\d{3}){1,2})(?:\.(\d+))?$/.exec(text.trim()) ?? [];
  const decimals = decimalsOf(currency);
  // "1.000" is a thousand in much of the world, so spare zeros are refused too.
  if (!whole || fraction.length > decimals) return null;
  const amount = Number(whole.replaceAll(",", "") + fraction.padEnd(decimals, "0"));
  return amount > 0 && amount <= 99_999_999 && roundUp(amount, currency) === amount ? amount : null;
}

/** What so many units cost at a price in minor units, which may be a fraction of one. */
export const costOf = (units: number, unitAmount: string): number =>
  Math.round(units * Number(unitAmount));

/** 25.5 for 2550 cents, and 2550 for 2550 yen. */
export const inMajorUnits = ({ amount, currency }: Money): number =>
  amount / 10 ** decimalsOf(currency);
