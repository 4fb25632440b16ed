"use client";

import { usePathname } from "next/navigation";
import { createContext, use, useEffect, useState, type ReactNode } from "react";
import { messages } from "@/lib/platform/messages";
import type { Reloaded } from "@/lib/platform/reloaded";
import { Notice } from "./notice";

const Kept = createContext<Reloaded>({ unsent: false });

/** What was typed before the page was reloaded for being out of date. */
export const useReloaded = (): Reloaded => use(Kept);

/** Holds what was typed until the page is left, and the notice until a link or a button is clicked. */
export function ReloadedProvider({
  kept,
  children,
}: {
  kept: Reloaded;
  children: ReactNode;
}): ReactNode {
  const page = usePathname();
  const [reloaded, setReloaded] = useState({ ...kept, page });
  if (reloaded.page !== page) setReloaded({ unsent: false, page });
  useEffect(() => {
    if (!reloaded.unsent) return;
    function dismiss({ target }: MouseEvent): void {
      if (target instanceof Element && target.closest("a, button"))
        setReloaded({ ...reloaded, unsent: false });
    }
    addEventListener("click", dismiss);
    return () => removeEventListener("click", dismiss);
  }, [reloaded]);
  return <Kept value={reloaded}>{children}</Kept>;
}

export function UnsentNotice({ className }: { className?: string }): ReactNode {
  if (!useReloaded().unsent) return null;
  return (
    <div className={className}>
      <Notice kind="error">{messages.page_outdated}</Notice>
    </div>
  );
}
