"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { optionsOf } from "@/components/dashboard/shared/labels";
import { ActForm } from "@/components/ui/action-form";
import { Input, Select } from "@/components/ui/inputs";
import { textField, type FormState } from "@/lib/platform/fields";

export interface ImportRoute {
  path: string;
  maxRows: number;
  maxMegabytes: number;
}

interface Props extends ImportRoute {
  onDone: (notice: string | undefined) => void;
  onClose: () => void;
}

export function ImportForm({ path, maxRows, maxMegabytes, onDone, onClose }: Props): ReactNode {
  const router = useRouter();
  async function send(form: FormData): Promise<FormState> {
    const file = form.get("file");
    const fields = ["list", "date_order", "time_zone"].map((name) => [name, textField(form, name)]);
    const response = await fetch(`${path}?${new URLSearchParams(fields).toString()}`, {
      method: "POST",
      // One byte too many is enough to have a file refused, however large it is.
      body: file instanceof File ? file.slice(0, maxMegabytes * 1024 * 1024 + 1) : null,
      redirect: "manual",
    });
    // This shows the new entries, or the login if the session has ended.
    router.refresh();
    if (response.status === 413)
      return {
        error: "entry_invalid",
        detail: "The file is too large for the server, or for a proxy in front of it.",
      };
    const state = (await response.json()) as FormState;
    onDone(state.notice);
    return state;
  }
  return (
    <ActForm act={send} hidden={{}} submit="Import" onClose={onClose}>
      <p className="text-muted">
        A CSV file with the column <code>value</code>, and optionally <code>kind</code>,{" "}
        <code>note</code> and <code>expires</code>. It may have {maxRows.toLocaleString("en-US")}{" "}
        rows and {maxMegabytes} MB. If any row is wrong, none is added.
      </p>
      <div className="flex flex-wrap gap-3">
        <Input
          title="File"
          name="file"
          type="file"
          required
          autoFocus
          className="grow basis-64 [&_input]:cursor-pointer [&_input]:file:mr-3 [&_input]:file:h-full [&_input]:file:font-medium"
        />
        <Select title="List" name="list" options={optionsOf(["block", "allow"])} />
        <Select
          title="Date order"
          name="date_order"
          options={[
            ["", "Tell from the file"],
            ["dmy", "Day first"],
            ["mdy", "Month first"],
          ]}
        />
        <Input title="Time zone" name="time_zone" placeholder="UTC" />
      </div>
    </ActForm>
  );
}
