import Link from "next/link";
import type { ReactNode } from "react";

export function Logo({ href = "/" }: { href?: string }): ReactNode {
  return (
    <Link
      href={href}
      className="inline-flex items-center gap-2 text-base font-semibold tracking-tight"
    >
      <svg viewBox="0 0 24 24" className="size-6" aria-hidden>
        <rect width="24" height="24" rx="5" className="fill-ink" />
        <path
          className="fill-surface"
          d="M5 19V5h3v2.5h2.5V5h3v2.5H16V5h3v14h-4.5v-4.5a2.5 2.5 0 0 0-5 0V19z"
        />
      </svg>
      Gatehouse
    </Link>
  );
}
