import type { ComponentProps, ReactNode } from "react";

const VARIANTS = {
  primary: "bg-ink text-surface hover:opacity-85",
  secondary: "border bg-surface hover:bg-subtle",
  quiet: "text-muted hover:bg-subtle hover:text-ink",
} as const;

export type Variant = keyof typeof VARIANTS;

/** For links that should look like buttons, too. */
export const buttonClass = (variant: Variant = "secondary"): string =>
  `inline-flex h-9 shrink-0 cursor-pointer items-center justify-center gap-1.5 rounded-md px-3.5 font-medium whitespace-nowrap transition disabled:cursor-default disabled:opacity-60 aria-disabled:cursor-default aria-disabled:opacity-60 ${VARIANTS[variant]}`;

export type ButtonProps = ComponentProps<"button"> & { variant?: Variant };

export function Button({ variant, className = "", ...props }: ButtonProps): ReactNode {
  return <button className={`${buttonClass(variant)} ${className}`} {...props} />;
}
