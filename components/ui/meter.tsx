import type { ReactNode } from "react";

export function Meter({
  label,
  value,
  max,
}: {
  label: string;
  value: number;
  max: number;
}): ReactNode {
  return (
    <div
      role="progressbar"
      aria-label={label}
      aria-valuenow={value}
      aria-valuemax={max}
      className="h-1.5 overflow-hidden rounded-full bg-line"
    >
      <div
        className="h-full rounded-full bg-ink transition-[width]"
        style={{ width: `${(100 * value) / Math.max(max, 1)}%` }}
      />
    </div>
  );
}
