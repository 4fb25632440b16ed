import type { ReactNode } from "react";
import { PERIODS, type Period } from "@/lib/risk/vocabulary";
import { ButtonLink } from "./links";

export function Periods({
  days,
  href,
}: {
  days: Period;
  href: (state: { days: Period }) => string;
}): ReactNode {
  return (
    <nav aria-label="Period" className="flex gap-1">
      {PERIODS.map((period) => (
        <ButtonLink
          key={period}
          href={href({ days: period })}
          variant={period === days ? "secondary" : "quiet"}
          aria-current={period === days || undefined}
        >
          {period} days
        </ButtonLink>
      ))}
    </nav>
  );
}
