/** What a ring is, and what has been done about it. */
import type { ReactNode } from "react";
import { Chart } from "@/components/dashboard/shared/chart";
import {
  describeCredit,
  describeVerdict,
  groupTies,
} from "@/components/dashboard/shared/ring-words";
import { AutoRefresh } from "@/components/ui/auto-refresh";
import { Meter } from "@/components/ui/meter";
import { Facts, Section } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import type { RingVerdict } from "@/db/queries/cases/ring-verdicts";
import type { RingSummary } from "@/lib/dashboard/rings";
import { SECOND } from "@/lib/platform/time";
import { plural, span } from "@/lib/risk/phrases";

const LABELS_AT_MOST = 12;

function someOf(labels: string[]): string {
  const more = labels.length - LABELS_AT_MOST;
  return labels.slice(0, LABELS_AT_MOST).join(", ") + (more > 0 ? `, and ${more} more` : "");
}

export function WhyRing(ring: RingSummary): ReactNode {
  const { growth, ties } = ring;
  const took = (growth.at(-1)?.at ?? 0) - (growth[0]?.at ?? 0);
  return (
    <Section title="Why it is here">
      <p className="leading-relaxed">
        They signed up in {span(took)}, and these ties show them to be one person’s.{" "}
        {describeCredit(ring)}
      </p>
      <Facts
        facts={Object.fromEntries(
          groupTies(ties).map(({ title, labels }) => [title, someOf(labels)]),
        )}
      />
    </Section>
  );
}

export const RingGrowth = ({ growth }: RingSummary): ReactNode => (
  <Chart
    title="Growth"
    about="How many of its accounts had signed up"
    along="Time"
    line
    series={[{ title: "Accounts", colour: "ink" }]}
    points={growth.map(({ at, size }) => ({ x: at, values: [size] }))}
    empty="It has no members left."
  />
);

export function RingVerdicts({
  verdicts,
  children,
}: {
  verdicts: RingVerdict[];
  children: ReactNode;
}): ReactNode {
  if (verdicts.length === 0) return null;
  return (
    <Section title="Verdicts, newest first">
      {verdicts.map((each) => (
        <p key={each.id} className="wrap-anywhere">
          {each.author} {describeVerdict(each)}. {each.note} <Time at={each.createdAt} />
        </p>
      ))}
      {children}
    </Section>
  );
}

/** The page keeps itself up to date for as long as this is on it. */
export function Progress({ state, done, judged, leftOut }: RingVerdict): ReactNode {
  const doing = state === "undoing" ? "Undoing the verdict" : "Resolving the ring";
  return (
    <div className="min-w-0 grow basis-48 space-y-1.5">
      <p>
        {doing}: {done.toLocaleString("en-US")} of {plural(judged + leftOut, "case")}. You need not
        wait for it.
      </p>
      <Meter label={doing} value={done} max={judged + leftOut} />
      <AutoRefresh everyMs={2 * SECOND} />
    </div>
  );
}
