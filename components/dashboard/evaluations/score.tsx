import type { ReactNode } from "react";
import { Word } from "@/components/dashboard/shared/labels";
import type { Attempt } from "@/db/queries/attempts/attempts";
import { BANDS } from "@/lib/risk/bands";

const SEGMENTS = [
  { width: BANDS.elevated, className: "bg-line" },
  { width: BANDS.highest - BANDS.elevated, className: "bg-warn-mark/60" },
  { width: 100 - BANDS.highest, className: "bg-danger-mark/60" },
];

/** The score as a mark on the three bands, with its number and its level. */
export function Score({
  attempt: { score, riskLevel },
}: {
  attempt: Pick<Attempt, "score" | "riskLevel">;
}): ReactNode {
  return (
    <span className="inline-flex items-center gap-2.5 align-middle">
      {score !== null && (
        <>
          {/* Rounded down, so that 64.9 never reads as the next band's 65. */}
          <span className="text-right font-mono text-xs sm:w-6">{Math.floor(score)}</span>
          <span aria-hidden className="relative flex h-1.5 w-14 gap-px max-sm:hidden">
            {SEGMENTS.map(({ width, className }) => (
              <span
                key={className}
                className={`rounded-xs ${className}`}
                style={{ width: `${width}%` }}
              />
            ))}
            <span
              className="absolute -top-1 h-3.5 w-0.5 -translate-x-1/2 rounded-full bg-ink"
              style={{ left: `${score}%` }}
            />
          </span>
        </>
      )}
      <Word>{riskLevel ?? "unscored"}</Word>
    </span>
  );
}
