"use client";

import { Menu } from "lucide-react";
import Link from "next/link";
import { usePathname } from "next/navigation";
import { useId, useState, type ReactNode } from "react";
import { LinkBusy } from "@/components/ui/busy";
import { Button } from "@/components/ui/button";
import { onKey } from "@/components/ui/key";
import { LINKED_PAGES, SECTIONS } from "./pages";

/** On a narrow screen it folds behind a button, with `children`, which stand below the links. */
export function Nav({ children }: { children: ReactNode }): ReactNode {
  const pathname = usePathname();
  const id = useId();
  const [open, setOpen] = useState(false);
  const current = LINKED_PAGES.findLast(
    ({ href }) => pathname === href || (href !== "/admin" && pathname.startsWith(`${href}/`)),
  );
  return (
    <>
      <Button
        type="button"
        className="lg:hidden"
        aria-expanded={open}
        aria-controls={id}
        onClick={() => setOpen(!open)}
      >
        <Menu className="size-4" aria-hidden /> Menu
      </Button>
      <div id={id} className={`w-full min-w-0 space-y-3 ${open ? "" : "max-lg:hidden"}`}>
        <nav aria-label="Sections" className="grid grid-cols-2 gap-3 sm:grid-cols-4 lg:grid-cols-1">
          {SECTIONS.map(({ title: section, pages }) => (
            <div key={section} role="group" aria-labelledby={`${id}-${section}`}>
              <p id={`${id}-${section}`} className="px-2.5 pb-1 text-xs text-muted">
                {section}
              </p>
              {pages.map(({ href, title, Icon, shortcut }) => (
                <Link
                  key={href}
                  href={href}
                  prefetch={false}
                  onClick={() => setOpen(false)}
                  {...(shortcut && onKey(shortcut))}
                  aria-current={current?.href === href ? "page" : undefined}
                  className="flex h-10 items-center gap-2.5 rounded-md px-2.5 font-medium hover:bg-subtle aria-[current]:bg-subtle aria-[current]:font-semibold lg:h-8"
                >
                  <Icon className="size-4 text-muted" aria-hidden />
                  {title}
                  <LinkBusy />
                </Link>
              ))}
            </div>
          ))}
        </nav>
        {children}
      </div>
    </>
  );
}
