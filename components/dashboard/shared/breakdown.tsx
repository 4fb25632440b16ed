import Link from "next/link";
import type { ReactNode } from "react";
import type { ScanTally } from "@/db/queries/dashboard/counts";
import { total } from "@/lib/platform/tally";
import { RISK_LEVELS } from "@/lib/risk/vocabulary";
import { Count } from "./figures";
import { label, scanWord, toneOf } from "./labels";
import { scansView } from "./views";

interface Part {
  word: string;
  n: number;
  href: string;
  /** In place of the word's own, to match a chart beside it. */
  colour?: keyof typeof BARS;
}

const BARS = {
  plain: "bg-edge",
  ink: "bg-ink",
  warn: "bg-warn-mark",
  danger: "bg-danger-mark",
  unknown: "bg-edge/40",
};
const ALWAYS_SHOWN = ["normal", "elevated", "highest"];

export function scanParts(tally: ScanTally, run: string | null): Part[] {
  const part = (word: string, href: string): Part => ({
    word,
    href,
    n: total(tally, (row) => scanWord(row) === word),
  });
  return [
    ...RISK_LEVELS.map((level) => part(level, scansView.href({ run, level }))),
    part("unscored", scansView.href({ run, status: "evaluated" })),
    ...(["skipped", "failed"] as const).map((status) =>
      part(status, scansView.href({ run, status })),
    ),
  ].filter(({ word, n }) => n > 0 || ALWAYS_SHOWN.includes(word));
}

/** Counts as bars of one scale, each leading to its rows. */
export function Breakdown({ parts }: { parts: Part[] }): ReactNode {
  const whole = Math.max(total(parts), 1);
  return (
    <ul className="-mx-2">
      {parts.map(({ word, n, href, colour = toneOf(word) }) => (
        <li key={word}>
          <Link
            href={href}
            prefetch={false}
            className="flex h-8 items-center gap-3 rounded-md px-2 hover:bg-page"
          >
            <span className="w-22 shrink-0">{label(word)}</span>
            <span aria-hidden className="h-1.5 grow rounded-full bg-subtle">
              <span
                className={`block h-full rounded-full ${BARS[colour]}`}
                style={{ width: `${(100 * n) / whole}%` }}
              />
            </span>
            <span className="min-w-12 text-right">
              <Count n={n} />
            </span>
          </Link>
        </li>
      ))}
    </ul>
  );
}
