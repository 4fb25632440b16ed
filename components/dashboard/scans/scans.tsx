import type { ReactNode } from "react";
import { Explanation, policyLink } from "@/components/dashboard/shared/findings";
import {
  CardOf,
  label,
  money,
  ownerOf,
  scanWord,
  Word,
} from "@/components/dashboard/shared/labels";
import { accountLink, caseLink, TextLink } from "@/components/dashboard/shared/links";
import { StripeCalls } from "@/components/dashboard/shared/stripe-calls";
import { runsView } from "@/components/dashboard/shared/views";
import { Facts, mono, Section } from "@/components/ui/section";
import { Sheet } from "@/components/ui/sheet";
import { Clipped, Nothing, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { ScanRow } from "@/db/queries/dashboard/lists";
import type { ScanDetail } from "@/lib/dashboard/scans";
import { ratingOf } from "@/lib/dashboard/story-evidence";

function reasonOf({ reason, status }: ScanRow): ReactNode {
  const text = reason ?? (status === "unchanged" ? "Unchanged since it was last evaluated." : null);
  return <span className="text-muted">{text ? <Clipped wide>{text}</Clipped> : <Nothing />}</span>;
}

const COLUMNS = {
  time: { title: "Time", cell: ({ createdAt }) => <Time at={createdAt} /> },
  customer: {
    title: "Customer",
    phone: "lead",
    cell: (scan) => <Clipped>{ownerOf(scan)}</Clipped>,
  },
  invoice: { title: "Next invoice", numeric: true, cell: (scan) => money(scan) ?? <Nothing /> },
  card: { title: "Card", cell: (scan) => <CardOf {...scan} /> },
  level: { title: "Level", cell: (scan) => <Word>{scanWord(scan)}</Word> },
  reason: {
    title: "Reason",
    phone: "hidden",
    fills: true,
    cell: reasonOf,
  },
} satisfies Record<string, Column<ScanRow>>;

export const SCAN_COLUMNS: Column<ScanRow>[] = Object.values(COLUMNS);
/** The few that fit in a case's sheet. */
export const BRIEF_SCAN_COLUMNS: Column<ScanRow>[] = [
  { ...COLUMNS.time, phone: "lead" },
  COLUMNS.card,
  COLUMNS.invoice,
  COLUMNS.level,
];

export function ScanSheet({
  scan,
  cited,
  calls,
  children,
  closeHref,
}: ScanDetail & { closeHref: string; children: ReactNode }): ReactNode {
  return (
    <Sheet
      title={ownerOf(scan)}
      closeHref={closeHref}
      subtitle={
        <>
          <Word>{scanWord(scan)}</Word> Scan <Time at={scan.createdAt} />
        </>
      }
    >
      <Section title="Why">
        <Explanation
          text={[ratingOf(scan), scan.reason].filter(Boolean).join(" ")}
          evidence={scan.evidence}
          cited={cited}
        />
      </Section>
      <Facts
        facts={{
          Status: label(scan.status),
          "Next invoice": money(scan),
          "Period ends": scan.periodEnd && <Time at={scan.periodEnd} as="date" />,
          Card: scan.cardLast4 && <CardOf {...scan} />,
          Account: accountLink(scan.accountId),
          Case: caseLink(scan.caseId),
          Policy: policyLink(scan.policyVersion),
          Run: scan.runId && (
            <TextLink href={runsView.href({ open: scan.runId })}>Open the run</TextLink>
          ),
          Customer: mono(scan.customer),
          Subscription: mono(scan.subscription),
          "Payment method": mono(scan.paymentMethod),
          Evaluation: mono(scan.evaluation),
          "Other signals":
            scan.signals &&
            Object.entries(scan.signals)
              .map(([name, level]) => `${label(name)}: ${level}`)
              .join(", "),
          Evaluated: scan.evaluatedAt && <Time at={scan.evaluatedAt} />,
        }}
      />
      {children}
      <StripeCalls calls={calls} />
    </Sheet>
  );
}
