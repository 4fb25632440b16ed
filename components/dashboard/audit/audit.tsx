import type { ReactNode } from "react";
import { titleOf } from "@/components/dashboard/policy/titles";
import { label } from "@/components/dashboard/shared/labels";
import { caseLink, ringLink, TextLink } from "@/components/dashboard/shared/links";
import { accountHref } from "@/components/dashboard/shared/views";
import { Facts, mono } from "@/components/ui/section";
import { Sheet } from "@/components/ui/sheet";
import { Clipped, Nothing, Table, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { AuditValues } from "@/db/schema";
import type { AuditLine } from "@/lib/dashboard/audit";

const nameOf = (field: string): string => (/[.A-Z]/.test(field) ? titleOf(field) : label(field));

const textOf = (value: AuditValues[string] | undefined): string =>
  typeof value === "boolean" ? (value ? "yes" : "no") : String(value ?? "");

export const describeValues = (values: AuditValues | null): string =>
  Object.entries(values ?? {})
    .flatMap(([field, value]) => (textOf(value) === "" ? [] : `${nameOf(field)}: ${textOf(value)}`))
    .join(" · ");

const brief = (values: AuditValues | null, className = ""): ReactNode =>
  describeValues(values) ? (
    <span title={describeValues(values)} className={`block truncate text-muted ${className}`}>
      {describeValues(values)}
    </span>
  ) : (
    <Nothing />
  );

export const AUDIT_COLUMNS: Column<AuditLine>[] = [
  { title: "Time", cell: ({ createdAt }) => <Time at={createdAt} /> },
  { title: "Who", phone: "named", cell: ({ actor }) => <Clipped>{actor}</Clipped> },
  { title: "What", phone: "lead", cell: ({ action }) => label(action) },
  {
    title: "Subject",
    phone: "named",
    cell: ({ email, subject }) => <Clipped>{email ?? subject}</Clipped>,
  },
  { title: "Before", phone: "hidden", cell: ({ before }) => brief(before, "max-w-40") },
  { title: "After", phone: "hidden", fills: true, cell: ({ after }) => brief(after) },
];

export function AuditSheet({ row, closeHref }: { row: AuditLine; closeHref: string }): ReactNode {
  const { action, actor, subject, accountId, email, before, after, createdAt } = row;
  const fields = Object.keys({ ...before, ...after }).filter(
    (field) => textOf(before?.[field]) || textOf(after?.[field]),
  );
  const side = (title: string, values: AuditValues | null): Column<{ id: string }> => ({
    title,
    cell: ({ id }) => (
      <span className="block min-w-16 wrap-anywhere whitespace-pre-wrap">
        {textOf(values?.[id]) || <Nothing />}
      </span>
    ),
  });
  return (
    <Sheet
      title={label(action)}
      closeHref={closeHref}
      subtitle={
        <>
          {actor} <Time at={createdAt} />
        </>
      }
    >
      <Facts
        facts={{
          Account: accountId && (
            <TextLink href={accountHref(accountId)}>{email ?? accountId}</TextLink>
          ),
          Case: subject.startsWith("case_") && caseLink(subject),
          Ring: subject.startsWith("ring_") && ringLink(subject),
          Subject: mono(subject),
        }}
      />
      <Table
        label="Before and after"
        rows={fields.map((id) => ({ id }))}
        columns={[
          {
            title: "Field",
            cell: ({ id }) => <span className="whitespace-normal">{nameOf(id)}</span>,
          },
          side("Before", before),
          side("After", after),
        ]}
        empty="It has no values to show."
      />
    </Sheet>
  );
}
