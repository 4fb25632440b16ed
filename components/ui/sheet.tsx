"use client";

import { X } from "lucide-react";
import { useRouter } from "next/navigation";
import { useEffect, useId, useRef, type ReactNode } from "react";
import { Button } from "./button";
import { UnsentNotice } from "./reloaded";

interface Props {
  title: string;
  subtitle?: ReactNode;
  /** The same list without the open row. */
  closeHref: string;
  children: ReactNode;
}

/** A side sheet over a list. A modal dialog gives it Escape, a focus trap and the focus back. */
export function Sheet({ title, subtitle, closeHref, children }: Props): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const router = useRouter();
  const titleId = useId();
  useEffect(() => {
    dialog.current?.showModal();
  }, []);
  return (
    <dialog
      ref={dialog}
      aria-labelledby={titleId}
      onClose={(event) =>
        event.target === dialog.current && router.push(closeHref, { scroll: false })
      }
      onClick={(event) => event.target === dialog.current && dialog.current.close()}
      className="ml-auto h-dvh max-h-none w-full max-w-2xl border-l bg-surface text-ink backdrop:bg-[rgb(0_0_0/0.35)]"
    >
      <div className="min-h-full">
        <div className="sticky top-0 z-10 flex items-start justify-between gap-4 border-b bg-surface px-6 py-4">
          <div className="min-w-0 space-y-1.5">
            <h2 id={titleId} className="text-base font-semibold wrap-anywhere">
              {title}
            </h2>
            {subtitle && (
              <div className="flex flex-wrap items-center gap-2 wrap-anywhere text-muted">
                {subtitle}
              </div>
            )}
          </div>
          <Button
            variant="quiet"
            aria-label="Close"
            className="-mr-3"
            onClick={() => dialog.current?.close()}
          >
            <X className="size-4" aria-hidden />
          </Button>
        </div>
        <div className="space-y-7 px-6 py-5">
          <UnsentNotice />
          {children}
        </div>
      </div>
    </dialog>
  );
}
