"use client";

import type { ReactNode } from "react";
import { optionsOf } from "@/components/dashboard/shared/labels";
import { ActForm, type Act } from "@/components/ui/action-form";
import { Input, Select } from "@/components/ui/inputs";
import { ENTRY_KINDS } from "@/lib/risk/vocabulary";

export function EntryForm({ add, onClose }: { add: Act; onClose: () => void }): ReactNode {
  return (
    <ActForm act={add} hidden={{}} submit="Add" onClose={onClose}>
      <div className="flex flex-wrap gap-3">
        <Input
          title="Value"
          name="value"
          autoFocus
          className="min-w-56 grow"
          placeholder="An email, a domain, 203.0.113.0/24 or a device"
        />
        <Select title="List" name="list" options={optionsOf(["block", "allow"])} />
        <Select
          title="Kind"
          name="kind"
          options={[["", "Tell from the value"], ...optionsOf(ENTRY_KINDS)]}
        />
        <Input title="Last day, UTC (optional)" name="expires" type="date" />
      </div>
      <Input title="Note (optional)" name="note" />
    </ActForm>
  );
}
