import type { ReactNode } from "react";
import { Logo } from "./logo";

interface Props {
  title: string;
  intro?: ReactNode;
  footer?: ReactNode;
  children: ReactNode;
}

/** A page that is one small card, such as a login. */
export function Panel({ title, intro, footer, children }: Props): ReactNode {
  return (
    <main className="mx-auto flex w-full max-w-md flex-col items-center gap-6 px-4 py-12 sm:py-20">
      <Logo />
      <div className="card w-full space-y-5 p-6 shadow-xs sm:p-8">
        <div className="space-y-1.5">
          <h1 className="text-xl font-semibold tracking-tight">{title}</h1>
          {intro && <p className="wrap-anywhere text-muted">{intro}</p>}
        </div>
        {children}
      </div>
      {footer && <div className="text-center text-balance text-muted">{footer}</div>}
    </main>
  );
}
