"use client";

import { Fragment, useEffect, useState, type ReactNode } from "react";
import { createPortal } from "react-dom";
import { Button } from "@/components/ui/button";
import { Checkbox } from "@/components/ui/inputs";
import { Key, KEY_CLASS, onKey } from "@/components/ui/key";
import { Modal } from "@/components/ui/modal";

const KEYS = [
  ["j k", "Open the next case, or the one before"],
  ["a l", "Find it abuse, or legitimate. The letters there choose the actions"],
  ["Enter", "Confirm, and open the next case"],
  ["u", "Undo the verdict"],
  ["x", "Choose the case, for one verdict on several"],
  ["m n", "Assign it to me; write a note"],
  ["v", "View its account"],
  ["Esc", "Close it, or leave a field"],
  ["c", "Go to the cases"],
  ["/", "Find anything. So does Ctrl+K, or ⌘K"],
  ["?", "Show these keys"],
] as const;

// Speech input can press letters by accident, so they can be turned off.
const OFF = "gatehouse.shortcuts-off";

const takesText = (element: unknown): element is HTMLElement =>
  element instanceof HTMLElement && element.matches("textarea, select, input:not([type=checkbox])");

function onKeyDown(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const modal = [...document.querySelectorAll("dialog:modal")].at(-1);
  const isBusy = document.querySelector("[data-busy]") !== null;
  // Escape would close a dialog whose verdict is being saved, as if that stopped it.
  if (isBusy && modal && event.key === "Escape") return event.preventDefault();
  if (takesText(event.target)) {
    if (event.key === "Escape" && !modal) event.target.blur();
    return;
  }
  if (event.key !== "Escape" && localStorage.getItem(OFF)) return;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const control = (modal ?? document).querySelector<HTMLElement>(`[data-key="${CSS.escape(key)}"]`);
  // A key that is held down may walk the queue, and do nothing else.
  if (!control || (event.repeat && !"jk".includes(key))) return;
  event.preventDefault();
  if (isBusy) return;
  if (control.matches("textarea, input:not([type=checkbox])")) control.focus();
  else control.click();
}

/** Listens for the keys that controls name with `onKey`, and lists them. */
export function Shortcuts(): ReactNode {
  const [open, setOpen] = useState(false);
  useEffect(() => {
    document.addEventListener("keydown", onKeyDown);
    document.body.dataset.keys = "ready";
    return () => document.removeEventListener("keydown", onKeyDown);
  }, []);
  return (
    <>
      <Button
        type="button"
        variant="quiet"
        className="max-lg:hidden"
        onClick={() => setOpen(true)}
        {...onKey("?")}
      >
        Keys <Key>?</Key>
      </Button>
      {/* Not in place, since on a narrow screen the menu around the button may be folded away. */}
      {open &&
        createPortal(
          <Modal title="Keys" onClose={() => setOpen(false)}>
            <dl className="grid grid-cols-[auto_1fr] items-center gap-x-5 gap-y-2">
              {KEYS.map(([keys, does]) => (
                <Fragment key={keys}>
                  <dt className="flex gap-1">
                    {keys.split(" ").map((key) => (
                      <kbd key={key} className={KEY_CLASS}>
                        {key}
                      </kbd>
                    ))}
                  </dt>
                  <dd>{does}</dd>
                </Fragment>
              ))}
            </dl>
            <div className="flex items-center justify-between gap-3 border-t pt-3">
              <Checkbox
                defaultChecked={!localStorage.getItem(OFF)}
                onChange={({ target }) => localStorage.setItem(OFF, target.checked ? "" : "yes")}
              >
                Use these keys in this browser
              </Checkbox>
              <Button type="button" data-autofocus onClick={() => setOpen(false)}>
                Close
              </Button>
            </div>
          </Modal>,
          document.body,
        )}
    </>
  );
}
