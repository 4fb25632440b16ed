import Link from "next/link";
import type { ReactNode } from "react";
import type { Condition } from "@/lib/services/demo";
import { HistoryNotice } from "./history-notice";

interface Props {
  condition: Condition;
  /** How much of the sample company is there, while it loads. */
  shareLoaded: number | null;
}

export function DemoBanner({ condition, shareLoaded }: Props): ReactNode {
  return (
    <aside
      aria-label="Demo"
      className="flex flex-wrap items-center justify-center gap-x-4 border-b bg-subtle px-4 py-1 text-xs leading-6 text-muted"
    >
      <span>
        Demo: Stripe, its scores and all mail are simulated.
        {condition !== "up" && (
          <strong className="text-danger"> The simulated Stripe is {condition}.</strong>
        )}
      </span>
      {shareLoaded !== null && <HistoryNotice share={shareLoaded} />}
      <span className="flex gap-x-4">
        <Link href="/" prefetch={false} className="link">
          Stage
        </Link>
        <a href="/mailbox" target="_blank" className="link">
          Mailbox
        </a>
        <Link href="/admin" prefetch={false} className="link">
          Dashboard
        </Link>
      </span>
    </aside>
  );
}
