"use client";

import { useLinkStatus } from "next/link";
import type { ReactNode } from "react";

/**
 * A line along the top of the window, for while the page is about to show something else. The dashboard's keys
 * do nothing meanwhile, since they would act on a row that the operator has left, or has not yet seen.
 */
export const Busy = (): ReactNode => (
  <span
    data-busy
    className="pointer-events-none fixed inset-x-0 top-0 z-30 h-0.5 bg-ink motion-safe:animate-pulse"
  />
);

/** Inside a link, it shows from the click until the link's page has come. */
export function LinkBusy(): ReactNode {
  return useLinkStatus().pending && <Busy />;
}
