import { useId, type ComponentProps, type ReactNode } from "react";
import { Key, onKey } from "./key";

function Labelled({
  title,
  className = "",
  children,
}: {
  title: string;
  className?: string;
  children: (id: string) => ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <div className={`min-w-0 space-y-1 ${className}`}>
      <label htmlFor={id} className="block font-medium">
        {title}
      </label>
      {children(id)}
    </div>
  );
}

export function Input({
  title,
  className,
  ...input
}: ComponentProps<"input"> & { title: string }): ReactNode {
  return (
    <Labelled title={title} className={className}>
      {(id) => <input id={id} autoComplete="off" className="control h-9 w-full" {...input} />}
    </Labelled>
  );
}

export function TextArea({
  title,
  className,
  ...input
}: ComponentProps<"textarea"> & { title: string }): ReactNode {
  return (
    <Labelled title={title} className={className}>
      {(id) => <textarea id={id} rows={2} className="control w-full py-2" {...input} />}
    </Labelled>
  );
}

/** `options` are values with their labels. */
export function Select({
  title,
  className,
  options,
  ...select
}: ComponentProps<"select"> & { title: string; options: [string, string][] }): ReactNode {
  return (
    <Labelled title={title} className={className}>
      {(id) => (
        <select id={id} className="control h-9 w-full" {...select}>
          {options.map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  );
}

export const CHECKBOX_CLASS = "size-4 shrink-0 cursor-pointer accent-ink";

export function Checkbox({
  shortcut,
  children,
  ...input
}: ComponentProps<"input"> & { shortcut?: string }): ReactNode {
  return (
    <label className="flex min-h-8 cursor-pointer items-center gap-2.5">
      <input
        type="checkbox"
        className={CHECKBOX_CLASS}
        {...(shortcut && onKey(shortcut))}
        {...input}
      />
      <span className="grow">{children}</span>
      {shortcut && <Key>{shortcut}</Key>}
    </label>
  );
}
