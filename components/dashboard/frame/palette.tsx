"use client";

import { ArrowRight, Search, X, type LucideIcon } from "lucide-react";
import { useRouter } from "next/navigation";
import { useEffect, useId, useState, type KeyboardEvent, type ReactNode } from "react";
import { searchView } from "@/components/dashboard/shared/views";
import { Button } from "@/components/ui/button";
import { Key, onKey } from "@/components/ui/key";
import { Modal } from "@/components/ui/modal";
import { plural } from "@/lib/risk/phrases";
import { findPages } from "./pages";
import { useMatches, type Match } from "./use-matches";

type Option = Match & { Icon?: LucideIcon };

const MAX_TYPED = 300;
const STATUS = { searching: "Searching…", failed: "The search didn’t go through." };

function Finder({ onClose }: { onClose: () => void }): ReactNode {
  const router = useRouter();
  const id = useId();
  const [typed, setTyped] = useState("");
  // By its address, so that the choice stays where it is when the server's matches come in.
  const [chosen, setChosen] = useState<string | null>(null);
  const q = typed.trim();
  const matches = useMatches(q);
  const found: Option[] = [
    ...findPages(q).map((page) => ({ ...page, note: "Page" })),
    ...(Array.isArray(matches) ? matches : []),
  ];
  const all = {
    href: searchView.href({ q }),
    title: `All results for “${q}”`,
    note: "",
    Icon: Search,
  };
  const options = q ? [...found, all] : found;
  const active = Math.max(
    options.findIndex(({ href }) => href === chosen),
    0,
  );

  function go({ href }: Option): void {
    onClose();
    router.push(href);
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing || !["ArrowDown", "ArrowUp", "Enter"].includes(event.key))
      return;
    event.preventDefault();
    const step = event.key === "ArrowDown" ? 1 : event.key === "ArrowUp" ? -1 : 0;
    const index = (active + step + options.length) % options.length;
    const option = options[index];
    if (!option) return;
    if (step === 0) return go(option);
    setChosen(option.href);
    document.getElementById(`${id}-${index}`)?.scrollIntoView({ block: "nearest" });
  }

  return (
    <Modal title="Find anything" bare onClose={onClose}>
      <div className="flex items-center gap-2.5 border-b pr-2 pl-4.5">
        <Search className="size-4 shrink-0 text-muted" aria-hidden />
        <input
          role="combobox"
          aria-label="A page, an email, an address, a device or an id"
          placeholder="Page, email, address, device or id"
          aria-expanded
          aria-autocomplete="list"
          aria-controls={id}
          aria-activedescendant={`${id}-${active}`}
          autoComplete="off"
          autoCapitalize="none"
          spellCheck={false}
          maxLength={MAX_TYPED}
          data-autofocus
          value={typed}
          onChange={({ target }) => {
            setTyped(target.value);
            setChosen(null);
          }}
          onKeyDown={onKeyDown}
          className="h-13 min-w-0 grow text-base outline-none placeholder:text-muted"
        />
        <Button
          type="button"
          variant="quiet"
          aria-label="Close"
          className="w-9 px-0!"
          onClick={onClose}
        >
          <X className="size-4" aria-hidden />
        </Button>
      </div>
      <ul
        id={id}
        role="listbox"
        aria-label="Results"
        className="max-h-[min(24rem,55dvh)] scroll-py-2 overflow-y-auto p-2"
      >
        {options.map((option, index) => {
          const { href, title, note, Icon = ArrowRight } = option;
          return (
            <li
              key={href}
              id={`${id}-${index}`}
              role="option"
              aria-selected={index === active}
              onPointerMove={() => setChosen(href)}
              onClick={() => go(option)}
              className="flex h-10 cursor-pointer items-center gap-2.5 rounded-md px-2.5 aria-selected:bg-subtle aria-selected:outline aria-selected:-outline-offset-1 aria-selected:outline-edge"
            >
              <Icon className="size-4 shrink-0 text-muted" aria-hidden />
              <span className="grow truncate">{title}</span>{" "}
              <span className="max-w-2/5 shrink-0 truncate text-xs text-muted">{note}</span>
            </li>
          );
        })}
      </ul>
      <div className="flex justify-between border-t px-4.5 py-2.5 text-xs text-muted">
        <p role="status">
          {Array.isArray(matches) ? plural(found.length, "result") : STATUS[matches]}
        </p>
        <p className="max-md:hidden">Arrow keys to choose, Enter to open</p>
      </div>
    </Modal>
  );
}

/** Opens with `/`, or with Ctrl+K or ⌘K, which work in a field too. */
export function Palette(): ReactNode {
  const [open, setOpen] = useState(false);
  useEffect(() => {
    function onKeyDown(event: globalThis.KeyboardEvent): void {
      if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.key !== "k") return;
      event.preventDefault();
      // Over a dialog that awaits an answer, it stays shut.
      setOpen(!document.querySelector("dialog:modal"));
    }
    document.addEventListener("keydown", onKeyDown);
    return () => document.removeEventListener("keydown", onKeyDown);
  }, []);
  return (
    <>
      <button
        type="button"
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
        {...onKey("/")}
        className="flex h-9 shrink-0 cursor-pointer items-center gap-2.5 rounded-md border px-2.5 text-left text-muted hover:bg-subtle max-lg:ml-auto"
      >
        <Search className="size-4" aria-hidden />
        <span className="grow max-sm:sr-only">Find anything</span>
        <Key>/</Key>
      </button>
      {open && <Finder onClose={() => setOpen(false)} />}
    </>
  );
}
