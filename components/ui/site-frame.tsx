import type { ReactNode } from "react";
import { Logo } from "./logo";

/** The frame of the public pages and the customer area. */
export function SiteFrame({
  actions,
  children,
}: {
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="mx-auto w-full max-w-5xl px-4 sm:px-6">
      <header className="flex flex-wrap items-center justify-between gap-3 py-5">
        <Logo />
        <div className="flex items-center gap-2">{actions}</div>
      </header>
      <main className="space-y-6 pt-4 pb-16">{children}</main>
    </div>
  );
}
