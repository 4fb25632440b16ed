import type { ReactNode } from "react";
import { Count, Sum } from "@/components/dashboard/shared/figures";
import { TextLink } from "@/components/dashboard/shared/links";
import {
  accountsView,
  prepaymentsView,
  savingsView,
  scansView,
} from "@/components/dashboard/shared/views";
import type { Act } from "@/components/ui/action-form";
import { Nothing } from "@/components/ui/table";
import type { Savings } from "@/lib/dashboard/savings";
import { formatMoney, type Money } from "@/lib/platform/money";
import type { Tally } from "@/lib/platform/tally";
import type { Period } from "@/lib/risk/vocabulary";
import { BIG, BigLink, Note, Question } from "./parts";
import { WorthForm } from "./worth-form";

interface PartProps {
  title: string;
  /** How it is counted. */
  children: ReactNode;
  /** What its rows are. */
  noun: string;
  /** A count that has no sum yet has no `money`. */
  lines: { n: number; money?: Money; href: string }[];
}

function Part({ title, children, noun, lines }: PartProps): ReactNode {
  return (
    <div className="grid gap-x-8 gap-y-2 p-4 sm:grid-cols-[minmax(0,1fr)_auto]">
      <div className="max-w-xl space-y-1">
        <h3 className="font-medium">{title}</h3>
        {children}
      </div>
      <div className="space-y-1 sm:text-right">
        {lines.length === 0 && <Nothing />}
        {lines.map(({ n, money, href }) => (
          <p key={href} className="leading-6">
            <TextLink
              href={href}
              className="inline-flex flex-wrap items-baseline gap-x-3 no-underline! hover:underline! sm:justify-end"
            >
              <span className="text-xs font-normal text-muted underline decoration-edge">
                <Count n={n} /> {n === 1 ? noun : `${noun}s`}
              </span>{" "}
              {money && (
                <span className="min-w-24 text-base font-semibold">
                  <Sum money={money} />
                </span>
              )}
            </TextLink>
          </p>
        ))}
      </div>
    </div>
  );
}

const linesOf = (sums: Tally<Money>, href: (currency: string) => string): PartProps["lines"] =>
  sums.map(({ n, ...money }) => ({ n, money, href: href(money.currency) }));

type Props = Savings & {
  days: Period;
  /** Absent for a reviewer. */
  setWorth?: Act;
};

export function WhatWasSaved(props: Props): ReactNode {
  const { days, withheld, worth, credit, stopped, prepaid, totals, setWorth } = props;
  const inRings = accountsView.href({ days, only: "withheld_in_a_ring" });
  return (
    <Question title="What did this save?" aside={`Last ${days} days`}>
      <div className="card grid max-lg:divide-y lg:grid-cols-3 lg:divide-x">
        <div className="min-w-0 space-y-2 p-4">
          <h3 className="text-muted">Saved in all</h3>
          <div>
            {totals.length === 0 && <p className={BIG}>Nothing yet</p>}
            {totals.map((money, place) => (
              <BigLink
                key={money.currency}
                href={savingsView.href({ days, currency: money.currency })}
                name="Saved in all"
              >
                <span className={place === 0 ? "text-4xl/12" : ""}>
                  <Sum money={money} />
                </span>
              </BigLink>
            ))}
          </div>
          <Note>
            The three parts added up, in each currency apart. It is an estimate, since nobody knows
            what would have been used.
          </Note>
        </div>
        <div className="min-w-0 divide-y lg:col-span-2">
          <Part
            title="Credit withheld from rings"
            noun="account"
            lines={withheld > 0 ? [{ n: withheld, money: credit[0], href: inRings }] : []}
          >
            <Note>
              Each new account that is in a ring and has no free credit now,{" "}
              {worth
                ? `at ${formatMoney(worth)} for one credit.`
                : "once an admin has said what one credit is worth."}
            </Note>
            {setWorth && <WorthForm worth={worth} save={setWorth} />}
          </Part>
          <Part
            title="Usage stopped"
            noun="subscription"
            lines={linesOf(stopped, (currency) =>
              scansView.href({ days, only: "usage_stopped", currency }),
            )}
          >
            <Note>
              The bill that a subscription had run up when a scan restricted it, as if it would have
              used as much again. It counts while the restriction stands and nothing is prepaid.
            </Note>
          </Part>
          <Part
            title="Prepaid"
            noun="prepayment"
            lines={linesOf(prepaid, (currency) => prepaymentsView.href({ days, currency }))}
          >
            <Note>What restricted accounts paid in advance, less refunds and disputes.</Note>
          </Part>
        </div>
      </div>
    </Question>
  );
}
