"use client";

import { ChevronDown, ChevronUp, X } from "lucide-react";
import Link from "next/link";
import { useSearchParams } from "next/navigation";
import { useEffect, useId, useRef, type ReactNode } from "react";
import { LinkBusy } from "@/components/ui/busy";
import { buttonClass } from "@/components/ui/button";
import { Key, onKey } from "@/components/ui/key";

interface Props {
  /** The case's, or the ring's. */
  id: string;
  title: string;
  subtitle: ReactNode;
  toolbar: ReactNode;
  hrefs: { previous: string | null; next: string | null; close: string };
  children: ReactNode;
}

const Step = ({
  href,
  name,
  shortcut,
  Icon,
}: {
  href: string | null;
  name: string;
  shortcut: string;
  Icon: typeof X;
}): ReactNode =>
  href && (
    <Link
      href={href}
      prefetch={false}
      scroll={false}
      aria-label={name}
      title={`${name} (${shortcut})`}
      className={`${buttonClass("quiet")} min-w-9 gap-0.5! px-1.5!`}
      {...onKey(shortcut)}
    >
      <Icon className="size-4" aria-hidden />
      <Key>{shortcut === "Escape" ? "Esc" : shortcut}</Key>
      <LinkBusy />
    </Link>
  );

/** An address may ask for the "first" case. Left so, a refresh could put another in this one's place. */
function usePinned(id: string): void {
  const asked = useSearchParams().get("open");
  useEffect(() => {
    if (asked !== "first" && asked !== "last") return;
    const url = new URL(location.href);
    url.searchParams.set("open", id);
    // On a page's first load, Next begins to follow the history only after this effect.
    queueMicrotask(() => history.replaceState(null, "", url));
  }, [asked, id]);
}

/** The open case, beside the queue. It is not modal, so the queue can be used meanwhile. */
export function CasePanel({ id, title, subtitle, toolbar, hrefs, children }: Props): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  const titleId = useId();
  usePinned(id);
  useEffect(() => {
    heading.current?.focus({ preventScroll: true });
  }, []);
  return (
    <section
      role="dialog"
      aria-labelledby={titleId}
      className="card min-w-0 scroll-pt-40 xl:sticky xl:top-4 xl:max-h-[calc(100dvh-2rem)] xl:overflow-y-auto"
    >
      <div className="top-0 z-10 space-y-3 rounded-t-xl border-b bg-surface px-5 py-4 xl:sticky">
        <div className="flex items-start justify-between gap-3">
          <div className="min-w-0 space-y-1.5">
            <h2
              id={titleId}
              ref={heading}
              tabIndex={-1}
              className="text-base font-semibold wrap-anywhere outline-none"
            >
              {title}
            </h2>
            <div className="flex flex-wrap items-center gap-2 text-muted">{subtitle}</div>
          </div>
          <div className="-mr-2 flex">
            <Step href={hrefs.previous} name="Previous case" shortcut="k" Icon={ChevronUp} />
            <Step href={hrefs.next} name="Next case" shortcut="j" Icon={ChevronDown} />
            <Step href={hrefs.close} name="Close" shortcut="Escape" Icon={X} />
          </div>
        </div>
        <div className="flex flex-wrap items-center gap-2">{toolbar}</div>
      </div>
      <div className="space-y-7 px-5 py-5">{children}</div>
    </section>
  );
}
