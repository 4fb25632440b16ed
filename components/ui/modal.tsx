"use client";

import { useEffect, useId, useRef, type ReactNode } from "react";

/** A question over the page. It is open for as long as it is rendered, and gives the focus back. */
export function Modal({
  title,
  bare = false,
  onClose,
  children,
}: {
  title: string;
  /** With no padding and no visible title, at the top, and closed by a click beside it. */
  bare?: boolean;
  onClose: () => void;
  children: ReactNode;
}): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    dialog.current?.querySelector<HTMLElement>("[data-autofocus]")?.focus();
    return () => {
      if (opener instanceof HTMLElement && document.activeElement === document.body)
        opener.focus({ preventScroll: true });
    };
  }, []);
  return (
    <dialog
      ref={dialog}
      aria-labelledby={titleId}
      onClose={onClose}
      onClick={(event) => bare && event.target === event.currentTarget && onClose()}
      className={`card w-[calc(100%-2rem)] text-left whitespace-normal text-ink shadow-xl backdrop:bg-[rgb(0_0_0/0.45)] ${bare ? "mx-auto mt-[12dvh] max-w-xl" : "m-auto max-w-lg space-y-4 p-5"}`}
    >
      <h2 id={titleId} className={bare ? "sr-only" : "text-base font-semibold wrap-anywhere"}>
        {title}
      </h2>
      {children}
    </dialog>
  );
}
