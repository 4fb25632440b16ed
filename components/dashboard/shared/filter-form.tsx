"use client";

import Link from "next/link";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { buttonClass } from "@/components/ui/button";
import { textField } from "@/lib/platform/fields";

interface FilterSpec {
  name: string;
  title: string;
  options: { value: string; label: string }[];
  /** It always has a value, so there is no "Any". */
  required?: boolean;
}

interface Props {
  path: string;
  filters: FilterSpec[];
  /** The filters that are set. */
  values: Record<string, string>;
  /** What else the address holds, and keeps. */
  kept?: Record<string, string>;
  search?: string;
  children?: ReactNode;
}

export function FilterForm({ path, filters, values, kept, search, children }: Props): ReactNode {
  const router = useRouter();
  function go(change: Record<string, string>): void {
    const query = new URLSearchParams(
      Object.entries({ ...kept, ...values, ...change }).filter(([, value]) => value),
    );
    router.push(`${path}?${query.toString()}`);
  }
  return (
    <form
      role="search"
      className="flex flex-wrap items-center gap-2"
      onSubmit={(event) => {
        event.preventDefault();
        go({ q: textField(new FormData(event.currentTarget), "q") });
      }}
    >
      {search && (
        <input
          key={values.q}
          type="search"
          name="q"
          aria-label="Search"
          placeholder={search}
          defaultValue={values.q}
          className="control h-9 w-full sm:w-64"
        />
      )}
      {filters.map(({ name, title, options, required }) => (
        <select
          key={name}
          name={name}
          aria-label={title}
          value={values[name] ?? ""}
          onChange={(event) => go({ [name]: event.target.value })}
          className="control h-9 max-sm:min-w-0 max-sm:grow max-sm:basis-2/5"
        >
          {!required && <option value="">Any {title.toLowerCase()}</option>}
          {options.map(({ value, label }) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      ))}
      {children}
      {Object.keys(values).some(
        (name) => !filters.find((filter) => filter.name === name)?.required,
      ) && (
        <Link href={path} prefetch={false} className={buttonClass("quiet")}>
          Clear filters
        </Link>
      )}
    </form>
  );
}
