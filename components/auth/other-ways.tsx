import type { ReactNode } from "react";

/** The ways in that need no password, below the form that does. */
export function OtherWays({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="space-y-3">
      <p className="flex items-center gap-3 pb-2 text-muted before:grow before:border-t before:border-line after:grow after:border-t after:border-line">
        or
      </p>
      {children}
    </div>
  );
}
