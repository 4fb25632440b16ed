/** Counts and sums as the dashboard shows them. */
import type { ReactNode } from "react";
import { formatMoney, inMajorUnits, type Money } from "@/lib/platform/money";

export const Count = ({ n }: { n: number }): ReactNode => (
  <data value={n} className="tabular-nums">
    {n.toLocaleString("en-US")}
  </data>
);

export const Sum = ({ money }: { money: Money }): ReactNode => (
  <data value={`${inMajorUnits(money)} ${money.currency}`} className="tabular-nums">
    {formatMoney(money)}
  </data>
);

/** Rounding never turns a few into none, or nearly all into all. */
export function share(part: number, whole: number): string {
  if (whole === 0) return "–";
  const ratio =
    part > 0 && part < whole ? Math.min(Math.max(part / whole, 0.001), 0.999) : part / whole;
  return ratio.toLocaleString("en-US", { style: "percent", maximumFractionDigits: 1 });
}
