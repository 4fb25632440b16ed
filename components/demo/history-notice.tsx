"use client";

import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/ui/auto-refresh";

/** Pages of figures alone. A list must not move under its reader. */
const FILL_BY_THEMSELVES = ["/admin", "/admin/rules"];

export function HistoryNotice({ share }: { share: number }): ReactNode {
  const path = usePathname();
  if (!path.startsWith("/admin") || path.startsWith("/admin/login")) return null;
  return (
    <strong className="font-medium text-ink">
      Simulated history is still loading ({Math.floor(share * 100)}%), so figures are incomplete.{" "}
      {FILL_BY_THEMSELVES.includes(path) ? (
        <AutoRefresh everyMs={4000} />
      ) : (
        <button type="button" className="link" onClick={() => location.reload()}>
          Reload
        </button>
      )}
    </strong>
  );
}
