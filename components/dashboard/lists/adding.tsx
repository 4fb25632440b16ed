"use client";

import { useState, type ReactNode } from "react";
import type { Act } from "@/components/ui/action-form";
import { Button } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { EntryForm } from "./entry-form";
import { ImportForm, type ImportRoute } from "./import-form";

/** The two ways to add to the lists: one entry, or a file. */
export function Adding({ add, route }: { add: Act; route: ImportRoute }): ReactNode {
  const [open, setOpen] = useState<"entry" | "file" | null>(null);
  const [notice, setNotice] = useState<string>();
  const close = (): void => setOpen(null);
  function show(form: typeof open): void {
    setNotice(undefined);
    setOpen(form);
  }
  if (open === "entry") return <EntryForm add={add} onClose={close} />;
  if (open === "file") return <ImportForm {...route} onDone={setNotice} onClose={close} />;
  return (
    <>
      <div className="flex gap-2">
        <Button variant="primary" onClick={() => show("entry")}>
          New entry
        </Button>
        <Button onClick={() => show("file")} autoFocus={notice !== undefined}>
          Import a file
        </Button>
      </div>
      {notice && <Notice kind="info">{notice}</Notice>}
    </>
  );
}
