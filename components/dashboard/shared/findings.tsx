import type { ReactNode } from "react";
import { Nothing } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { Cited } from "@/db/queries/dashboard/cited";
import { cutAround } from "@/lib/dashboard/story";
import { customNameIn } from "@/lib/risk/custom/names";
import { UNKNOWN_CAUSES, type Evidence, type Finding } from "@/lib/risk/facts";
import { plural } from "@/lib/risk/phrases";
import { label, ownerOf, Word } from "./labels";
import { TextLink } from "./links";
import { accountHref, evaluationsView, versionsView } from "./views";

/** For a table's cell: the strongest, and how many more. */
export function FindingsCell({ findings = [] }: { findings?: Finding[] }): ReactNode {
  const [first, ...others] = findings;
  if (!first) return <Nothing />;
  return (
    <span
      className="inline-flex items-center gap-1.5"
      title={findings.map(({ summary }) => summary).join("\n")}
    >
      <Word>{first.strength}</Word>
      {others.length > 0 && <span className="text-xs text-muted">+{others.length}</span>}
    </span>
  );
}

const LINK_CLASS = "inline-flex min-h-6 items-center";

type Account = Cited["accounts"][number];

/** An account that the sentence names is a link there. */
function Sentence({ text, named }: { text: string; named: Account | undefined }): ReactNode {
  if (!named) return `${text}.`;
  const name = ownerOf(named);
  const at = text.indexOf(name);
  return (
    <>
      {text.slice(0, at)}
      <TextLink href={accountHref(named.id)}>{name}</TextLink>
      {text.slice(at + name.length)}.
    </>
  );
}

/** A finding links its accounts, or its attempts if it has none. */
const namedBy = ({ accounts, attempts }: Finding): string[] =>
  accounts.length > 0 ? accounts : attempts;

interface RowProps {
  finding: Finding;
  cited: Cited;
  /** The ids of the accounts and attempts that the findings before it have named. */
  above: string[];
}

function FindingRow({ finding, cited, above }: RowProps): ReactNode {
  const { rule, strength, decision, summary } = finding;
  const accounts = finding.accounts.flatMap((id) => cited.accounts.filter((row) => row.id === id));
  const named = accounts.find((row) => summary.split(/[,;]? /).includes(ownerOf(row)));
  const others = accounts.filter((row) => row !== named);
  const fresh = others.filter(({ id }) => !above.includes(id));
  const repeats = others.length - fresh.length;
  const attempts = (accounts.length > 0 ? [] : finding.attempts).flatMap((id) =>
    cited.attempts.filter((row) => row.id === id),
  );
  const freshAttempts = attempts.filter(({ id }) => !above.includes(id));
  const repeatedAttempts = attempts.length - freshAttempts.length;
  return (
    <li className="space-y-1 px-3 py-2.5 wrap-anywhere">
      <p className="flex items-center gap-2 font-medium">
        <Word>{decision ?? strength}</Word> {label(rule)}
      </p>
      <p>
        <Sentence text={summary} named={named} />
      </p>
      <p className="flex flex-wrap items-center gap-x-3 text-xs empty:hidden">
        {fresh.map((row) => (
          <TextLink key={row.id} href={accountHref(row.id)} className={LINK_CLASS}>
            {ownerOf(row)}
          </TextLink>
        ))}
        {repeats > 0 && (
          <span className="text-muted">{plural(repeats, "account")} named above</span>
        )}
        {freshAttempts.map(({ id, createdAt }) => (
          <TextLink key={id} href={evaluationsView.href({ open: id })} className={LINK_CLASS}>
            <Time at={createdAt} />
          </TextLink>
        ))}
        {repeatedAttempts > 0 && (
          <span className="text-muted">{plural(repeatedAttempts, "attempt")} listed above</span>
        )}
      </p>
    </li>
  );
}

export function FindingList({ findings, cited }: { findings: Finding[]; cited: Cited }): ReactNode {
  return (
    <ul className="divide-y rounded-lg border">
      {findings.map((finding, index) => (
        <FindingRow
          key={finding.rule}
          finding={finding}
          cited={cited}
          above={findings.slice(0, index).flatMap(namedBy)}
        />
      ))}
    </ul>
  );
}

/** An explanation with its findings listed in their place, and the rules that could not tell. */
export function Explanation({
  text,
  evidence,
  cited,
}: {
  text: string;
  evidence: Evidence | null;
  cited: Cited;
}): ReactNode {
  const findings = evidence?.findings ?? [];
  const { beforeFindings, afterFindings } = cutAround(text, findings);
  const unknown = Object.entries(evidence?.unknown ?? {}).map(
    ([rule, cause]) =>
      `${customNameIn(rule) ?? label(rule).toLowerCase()} (${UNKNOWN_CAUSES[cause]})`,
  );
  return (
    <div className="space-y-2.5 leading-relaxed wrap-anywhere">
      {beforeFindings && <p>{beforeFindings}</p>}
      {findings.length > 0 && <FindingList findings={findings} cited={cited} />}
      {afterFindings && <p>{afterFindings}</p>}
      {evidence && findings.length === 0 && <p>Our rules found nothing.</p>}
      {unknown.length > 0 && (
        <p className="text-muted">
          <Word>unknown</Word> {unknown.join("; ")}.
        </p>
      )}
    </div>
  );
}

export const policyLink = (version: number | null): ReactNode =>
  version !== null && (
    <TextLink href={versionsView.href({ open: String(version) })}>Version {version}</TextLink>
  );
