import Link from "next/link";
import { useId, type ReactNode } from "react";

export function Question({
  title,
  aside,
  children,
}: {
  title: string;
  aside: string;
  children: ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <section aria-labelledby={id} className="space-y-3 pt-2">
      <div className="flex flex-wrap items-baseline justify-between gap-x-4">
        <h2 id={id} className="text-base font-semibold tracking-tight">
          {title}
        </h2>
        <p className="text-xs text-muted">{aside}</p>
      </div>
      {children}
    </section>
  );
}

export const Card = ({ title, children }: { title: string; children: ReactNode }): ReactNode => (
  <div className="card min-w-0 space-y-2 p-4">
    <h3 className="text-muted">{title}</h3>
    {children}
  </div>
);

export const BIG = "text-2xl font-semibold tracking-tight wrap-anywhere";

/** A card's main figure. `name` is for those who hear its link apart from the card. */
export const BigLink = ({
  href,
  name,
  children,
}: {
  href: string;
  name: string;
  children: ReactNode;
}): ReactNode => (
  <Link
    href={href}
    prefetch={false}
    className={`block w-fit decoration-edge decoration-1 underline-offset-4 hover:underline ${BIG}`}
  >
    <span className="sr-only">{name} </span>
    {children}
  </Link>
);

export const Note = ({ children }: { children: ReactNode }): ReactNode => (
  <p className="text-xs/5 text-muted">{children}</p>
);
