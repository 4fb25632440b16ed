import type { ReactNode } from "react";

const TONES = {
  plain: "bg-subtle text-ink",
  warn: "bg-warn-soft text-warn",
  danger: "bg-danger-soft text-danger",
  unknown: "border border-dashed border-edge text-muted",
} as const;

export type Tone = keyof typeof TONES;

export function Badge({
  tone = "plain",
  children,
}: {
  tone?: Tone;
  children: ReactNode;
}): ReactNode {
  return (
    <span
      className={`inline-flex h-5.5 items-center rounded-md px-1.5 text-xs font-medium whitespace-nowrap ${TONES[tone]}`}
    >
      {children}
    </span>
  );
}
