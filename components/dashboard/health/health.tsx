import type { ReactNode } from "react";
import { label, Word } from "@/components/dashboard/shared/labels";
import { TextLink } from "@/components/dashboard/shared/links";
import { Notice } from "@/components/ui/notice";
import { Clipped, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { Job } from "@/db/queries/system/jobs";
import { isProblem, titleOf, type Check, type Sentence } from "@/lib/health/check";

/** A check is written for a terminal too, with its commands between backticks. */
const withCode = (text: string): ReactNode[] =>
  text.split(/`([^`]+)`/).map((part, n) =>
    n % 2 === 0 ? (
      part
    ) : (
      <code key={n} className="font-mono text-xs">
        {part}
      </code>
    ),
  );

const words = (sentence: Sentence = ""): ReactNode[] =>
  [sentence]
    .flat()
    .map((part, n) => (typeof part === "string" ? withCode(part) : <Time key={n} at={part.at} />));

export function CheckNotice({
  check,
  children,
}: {
  check: Check;
  children?: ReactNode;
}): ReactNode {
  return (
    <Notice kind="warning">
      <strong>{titleOf(check)}.</strong> {words(check.finding)} {words(check.fix)} {children}
    </Notice>
  );
}

/** On every page of the dashboard, since a set-up that fails open looks fine from outside. */
export function HealthBanner({ checks }: { checks: Check[] }): ReactNode {
  const problems = checks.filter(isProblem);
  const worst = problems.find(({ verdict }) => verdict === "failing") ?? problems[0];
  if (!worst) return null;
  return (
    <CheckNotice check={worst}>
      <TextLink href="/admin/health">
        {problems.length > 1 ? `See all ${problems.length} problems` : "See the checks"}
      </TextLink>
    </CheckNotice>
  );
}

export function Checks({ checks }: { checks: Check[] }): ReactNode {
  return (
    <ul className="card divide-y">
      {checks.map((check) => (
        <li
          key={`${check.id}${check.number ?? ""}`}
          className="grid grid-cols-[1fr_auto] gap-x-4 gap-y-1 px-4 py-3 sm:grid-cols-[10rem_6rem_minmax(0,1fr)]"
        >
          <h2 className="font-medium">{titleOf(check)}</h2>
          <span>
            <Word>{check.verdict}</Word>
          </span>
          <p className="wrap-anywhere max-sm:col-span-2">
            {words(check.finding)} <span className="text-muted">{words(check.fix)}</span>
          </p>
        </li>
      ))}
    </ul>
  );
}

export const JOB_COLUMNS: Column<Job>[] = [
  { title: "Since", cell: ({ createdAt }) => <Time at={createdAt} /> },
  { title: "Job", phone: "lead", cell: ({ kind }) => label(kind) },
  { title: "State", cell: ({ state }) => <Word>{state}</Word> },
  { title: "Tries", numeric: true, cell: ({ tries }) => tries },
  {
    title: "Last error",
    fills: true,
    cell: ({ lastError }) => <Clipped wide>{lastError ?? ""}</Clipped>,
  },
];
