import type { ReactNode } from "react";
import { describeValues } from "@/components/dashboard/audit/audit";
import { casesView } from "@/components/dashboard/shared/cases-view";
import { label, money, scanWord, Word } from "@/components/dashboard/shared/labels";
import { TextLink } from "@/components/dashboard/shared/links";
import { evaluationsView, scansView } from "@/components/dashboard/shared/views";
import { describeBrowser } from "@/components/ui/browser";
import { Empty } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { TimelineEntry } from "@/lib/dashboard/timeline";
import { formatMoney } from "@/lib/platform/money";

interface Line {
  title: string;
  href?: string;
  words?: (string | null)[];
  says?: (string | null | false | undefined)[];
}

function lineOf({ kind, row }: TimelineEntry): Line {
  switch (kind) {
    case "attempt": {
      const score = row.score === null ? "unscored" : `score ${Math.floor(row.score)}`;
      return {
        title: label(row.type),
        href: evaluationsView.href({ open: row.id }),
        words: [row.decision ?? "wrong_password"],
        says: [
          [row.userAgent && describeBrowser(row.userAgent), row.ip, score]
            .filter(Boolean)
            .join(" · "),
          ...(row.evidence?.findings ?? []).map(({ summary }) => `${summary}.`),
        ],
      };
    }
    case "scan":
      return {
        title: "Scan",
        href: scansView.href({ open: row.id }),
        words: [scanWord(row)],
        says: [
          row.reason ?? `The next invoice is ${money(row)}.`,
          ...(row.evidence?.findings ?? []).map(({ summary }) => `${summary}.`),
        ],
      };
    case "case":
      return {
        title: "Case opened",
        href: casesView.href({ open: row.id }),
        words: [row.kind],
        says: [row.summary],
      };
    case "act": {
      const href = row.subject.startsWith("case_")
        ? casesView.href({ open: row.subject })
        : undefined;
      return {
        title: label(row.action),
        href,
        says: [`By ${row.actor}. ${describeValues(row.after)}`],
      };
    }
    case "invoice":
      return {
        title: `Invoice for ${formatMoney({ amount: row.total, currency: row.currency })}`,
        words: [row.state],
      };
    case "dispute":
      return {
        title: `${row.stage === "fraud_warning" ? "Fraud warning" : "Dispute"} over ${formatMoney(row)}`,
        words: [row.status],
        says: [`The charge ${row.charge}.`],
      };
    case "prepayment":
      return { title: `Prepaid ${formatMoney(row)}` };
    case "restriction":
      return {
        title: "Restricted",
        words: [row.kind],
        says: [[row.imposedBy, row.reason].filter(Boolean).join(": ")],
      };
    case "lift":
      return {
        title: "Restriction lifted",
        says: [[row.liftedBy, row.liftReason].filter(Boolean).join(": ")],
      };
  }
}

interface Folded extends Line {
  event: TimelineEntry;
  /** The times of the scans just before it that said the same. */
  earlier: number[];
}

/** A subscription is scanned daily, and most scans say what the last one did. */
function fold(rows: TimelineEntry[]): Folded[] {
  const gist = ({ title, words, says }: Line): string => JSON.stringify([title, words, says]);
  const lines: Folded[] = [];
  for (const event of rows) {
    const [line, last] = [lineOf(event), lines.at(-1)];
    if (event.kind === "scan" && last && gist(last) === gist(line)) last.earlier.push(event.at);
    else lines.push({ ...line, event, earlier: [] });
  }
  return lines;
}

export function Timeline({ rows }: { rows: TimelineEntry[] }): ReactNode {
  if (rows.length === 0) return <Empty>Nothing has happened yet.</Empty>;
  return (
    <ol className="card divide-y">
      {fold(rows).map(({ event, title, href, words = [], says = [], earlier }) => {
        const since = earlier.at(-1);
        return (
          <li
            key={event.id}
            className="grid gap-x-4 gap-y-0.5 px-4 py-2.5 sm:grid-cols-[7.5rem_minmax(0,1fr)]"
          >
            <span className="text-muted">
              <Time at={event.at} />
            </span>
            <div className="space-y-0.5 wrap-anywhere">
              <p className="flex flex-wrap items-center gap-2 font-medium">
                {href ? <TextLink href={href}>{title}</TextLink> : title}
                {words.map((word) => word && <Word key={word}>{word}</Word>)}
                {since && (
                  <span className="text-xs font-normal text-muted">
                    {earlier.length + 1} times since <Time at={since} as="day" />
                  </span>
                )}
              </p>
              {says.map(
                (text) =>
                  text && (
                    <p key={text} className="text-muted">
                      {text}
                    </p>
                  ),
              )}
            </div>
          </li>
        );
      })}
    </ol>
  );
}
