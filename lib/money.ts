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
    maximumFractionDigits: decimals,
  }).format(amount / 10 ** decimals);
}
