import type { ComponentProps, ReactNode } from "react";
import { Button, type ButtonProps } from "@/components/ui/button";

/** One of a few buttons, of which the last one pressed stands out. */
export function Choice({ chosen, ...button }: ButtonProps & { chosen: boolean }): ReactNode {
  return (
    <Button
      className="px-2.5!"
      aria-pressed={chosen}
      variant={chosen ? "primary" : "secondary"}
      {...button}
    />
  );
}

/** One of a few small buttons in a `Switch`. */
export function Segment({
  chosen,
  ...button
}: ComponentProps<"button"> & { chosen: boolean }): ReactNode {
  return (
    <button
      aria-pressed={chosen}
      className="h-7 cursor-pointer rounded-md border border-transparent px-3 font-medium text-muted hover:text-ink aria-pressed:border-edge aria-pressed:bg-surface aria-pressed:text-ink"
      {...button}
    />
  );
}

export function Switch({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div role="group" aria-label={label} className="inline-flex rounded-lg bg-subtle p-0.5">
      {children}
    </div>
  );
}
