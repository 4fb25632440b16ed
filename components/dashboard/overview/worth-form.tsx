"use client";

import { useEffect, useRef, useState, type ReactNode } from "react";
import { ActForm, type Act } from "@/components/ui/action-form";
import { Input } from "@/components/ui/inputs";
import { inMajorUnits, type Money } from "@/lib/platform/money";

export function WorthForm({ worth, save }: { worth: Money | null; save: Act }): ReactNode {
  const [state, setState] = useState<"unused" | "open" | "closed">("unused");
  const opener = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (state === "closed") opener.current?.focus();
  }, [state]);
  if (state !== "open")
    return (
      <button
        ref={opener}
        type="button"
        onClick={() => setState("open")}
        className="link min-h-6 cursor-pointer text-xs"
      >
        {worth ? "Change what a credit is worth" : "Say what a credit is worth"}
      </button>
    );
  return (
    <ActForm act={save} hidden={{}} submit="Save" onClose={() => setState("closed")}>
      <div className="flex gap-3">
        <Input
          title="One free credit is worth"
          name="amount"
          inputMode="decimal"
          autoFocus
          defaultValue={worth ? inMajorUnits(worth) : ""}
          className="grow"
        />
        <Input
          title="Currency"
          name="currency"
          maxLength={3}
          defaultValue={worth?.currency.toUpperCase() ?? "USD"}
          className="w-20 shrink-0"
        />
      </div>
    </ActForm>
  );
}
