import type { ReactNode } from "react";

export default function Loading(): ReactNode {
  return (
    <div aria-busy className="space-y-5 motion-safe:animate-pulse">
      <p className="sr-only">Loading…</p>
      <div className="h-12 w-64 rounded-md bg-subtle" />
      <div className="card divide-y">
        {Array.from({ length: 8 }, (_, row) => (
          <div key={row} className="flex h-10 items-center gap-6 px-4">
            <div className="h-3 w-28 rounded-sm bg-subtle" />
            <div className="h-3 w-56 rounded-sm bg-subtle" />
            <div className="h-3 grow rounded-sm bg-subtle" />
          </div>
        ))}
      </div>
    </div>
  );
}
