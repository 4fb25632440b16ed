"use client";

import { createContext, use, useId, type ReactNode } from "react";
import { label } from "@/components/dashboard/shared/labels";
import type { PolicyErrors } from "@/lib/risk/policy";
import type { PolicyFields } from "@/lib/risk/policy-fields";

interface Editing {
  values: PolicyFields;
  saved: PolicyFields;
  errors: PolicyErrors;
  /** Replaces all the values, as when a rule is added or removed. */
  setAll: (values: PolicyFields) => void;
  set: (path: string, value: string) => void;
}

export const EditingContext = createContext<Editing>({
  values: {},
  saved: {},
  errors: {},
  setAll: () => undefined,
  set: () => undefined,
});

/** One field of the policy: a choice if it has `options`, a text if it has a `maxLength`, and else a number. */
export function FieldControl({
  path,
  group,
  name,
  options,
  placeholder,
  maxLength,
}: {
  path: string;
  group: string | null;
  name: string;
  options?: readonly string[];
  placeholder?: string;
  maxLength?: number;
}): ReactNode {
  const { values, saved, errors, set } = use(EditingContext);
  const id = useId();
  const error = errors[path];
  const control = {
    id,
    name: path,
    value: values[path] ?? "",
    onChange: ({ target }: { target: { value: string } }) => set(path, target.value),
    "aria-invalid": error !== undefined,
    "aria-describedby": error && `${id}-error`,
    className: `control h-9 w-full ${values[path] === saved[path] ? "" : "font-semibold ring-2 ring-warn-mark/50"}`,
  };
  return (
    <div className="min-w-0 space-y-1">
      <label htmlFor={id} className="block text-xs text-muted">
        {group && <span className="sr-only">{group}: </span>}
        {name}
      </label>
      {options ? (
        <select {...control}>
          {options.map((option) => (
            <option key={option} value={option}>
              {label(option)}
            </option>
          ))}
        </select>
      ) : (
        <input
          {...control}
          inputMode={maxLength ? "text" : "decimal"}
          maxLength={maxLength}
          autoComplete="off"
          placeholder={placeholder}
        />
      )}
      {error && (
        <p id={`${id}-error`} className="text-xs text-danger">
          {error}
        </p>
      )}
    </div>
  );
}
