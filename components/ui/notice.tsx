import type { ReactNode } from "react";

const KINDS = {
  error: { role: "alert", className: "bg-danger-soft text-danger" },
  warning: { role: "status", className: "bg-warn-soft text-warn" },
  info: { role: "status", className: "bg-subtle" },
} as const;

export function Notice({
  kind,
  children,
}: {
  kind: keyof typeof KINDS;
  children: ReactNode;
}): ReactNode {
  const { role, className } = KINDS[kind];
  return (
    <div role={role} className={`rounded-md px-3 py-2.5 wrap-anywhere ${className}`}>
      {children}
    </div>
  );
}
