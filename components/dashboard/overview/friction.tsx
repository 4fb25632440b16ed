import type { ReactNode } from "react";
import { nameOfReason } from "@/components/dashboard/rules/reasons";
import { Breakdown } from "@/components/dashboard/shared/breakdown";
import { casesView } from "@/components/dashboard/shared/cases-view";
import { Chart } from "@/components/dashboard/shared/chart";
import { Count, share } from "@/components/dashboard/shared/figures";
import { TextLink } from "@/components/dashboard/shared/links";
import { evaluationsView, rulesView } from "@/components/dashboard/shared/views";
import type { Friction } from "@/lib/dashboard/overview";
import { utcDate } from "@/lib/platform/time";
import { DECISIONS, type Period } from "@/lib/risk/vocabulary";
import { BIG, BigLink, Card, Note, Question } from "./parts";

type Props = Friction & { days: Period };

const DECIDED = {
  allow: { title: "Allowed", colour: "plain" },
  review: { title: "Sent to review", colour: "ink" },
  challenge: { title: "Challenged", colour: "warn" },
  block: { title: "Blocked", colour: "danger" },
} as const;

function Figure({
  title,
  n,
  href,
  children,
}: {
  title: string;
  n: number;
  href: string;
  children: ReactNode;
}): ReactNode {
  return (
    <Card title={title}>
      <BigLink href={href} name={title}>
        <Count n={n} />
      </BigLink>
      <Note>{children}</Note>
    </Card>
  );
}

/** The card's figure as a share of others, which it links to. */
function ShareOf({
  part,
  whole,
  noun,
  href,
}: Record<"part" | "whole", number> & Record<"noun" | "href", string>): ReactNode {
  return (
    whole > 0 && (
      <>
        <TextLink href={href}>
          {share(part, whole)} of <Count n={whole} /> {whole === 1 ? noun : `${noun}s`}
        </TextLink>
        .{" "}
      </>
    )
  );
}

function Signs({ days, decisions, challenges, withheld, verdicts }: Props): ReactNode {
  const { passed, failed } = challenges;
  const challenged = (outcome?: "success" | "failed"): string =>
    evaluationsView.href({ days, decision: "challenge", outcome });
  const ofChallenges = (part: number): ReactNode => (
    <ShareOf part={part} whole={decisions.challenge} noun="challenge" href={challenged()} />
  );
  const resolved = { days, status: "resolved", rows: "one_for_each_case" } as const;
  return (
    <div className="grid grid-cols-2 gap-3 lg:grid-cols-4">
      <Figure
        title="Found legitimate"
        n={verdicts.legitimate}
        href={casesView.href({ ...resolved, verdict: "legitimate" })}
      >
        <ShareOf
          part={verdicts.legitimate}
          whole={verdicts.legitimate + verdicts.abuse}
          noun="verdict"
          href={casesView.href({ ...resolved, only: "with_a_verdict" })}
        />
        Cases that turned out to be about honest people.
      </Figure>
      <Figure title="Passed a challenge" n={passed} href={challenged("success")}>
        {ofChallenges(passed)}Those who got in after an extra step.
      </Figure>
      <Figure title="Lost at a challenge" n={failed} href={challenged("failed")}>
        {ofChallenges(failed)}Some may be honest people who gave up.
      </Figure>
      <Figure
        title="Credit withheld"
        n={withheld}
        href={evaluationsView.href({ days, type: "registration", credit: "withheld" })}
      >
        Sign-ups that got no free credit at first, in a ring or not.
      </Figure>
    </div>
  );
}

function Noise({ days, suggestions }: Props): ReactNode {
  const names = new Intl.ListFormat("en").format(
    suggestions.map(({ record }) => `“${nameOfReason(record.id)}”`),
  );
  const isNoisy = suggestions.length > 0;
  return (
    <p
      className={`wrap-anywhere ${isNoisy ? "rounded-md bg-warn-soft px-3 py-2.5 text-warn" : "text-muted"}`}
    >
      {isNoisy && `Reviewers mostly disagreed with ${names}. `}
      <TextLink href={rulesView.href({ days })}>
        {isNoisy ? "See what to change" : "See how often reviewers agreed with each rule"}
      </TextLink>
    </p>
  );
}

export function WhoIsHurt(props: Props): ReactNode {
  const { days, decisions, byDay, timeZone, unscored } = props;
  const all = DECISIONS.reduce((sum, decision) => sum + decisions[decision], 0);
  const letIn = decisions.allow + decisions.review;
  return (
    <Question title="Is it hurting honest people?" aside={`Last ${days} days`}>
      <Signs {...props} />
      <Noise {...props} />
      <div className="grid gap-3 lg:grid-cols-3">
        <div className="grid min-w-0 lg:col-span-2">
          <Chart
            title="Attempts by decision"
            about={`For each day, in ${timeZone.replaceAll("_", " ")}`}
            along="Day"
            series={DECISIONS.map((decision) => DECIDED[decision])}
            points={byDay.map(({ day, ...counts }) => ({
              x: utcDate(Date.parse(day)),
              values: DECISIONS.map((decision) => counts[decision]),
              href: evaluationsView.href({ day }),
              hrefs: DECISIONS.map((decision) => evaluationsView.href({ day, decision })),
            }))}
            empty="Nobody signed up or logged in during this period."
          />
        </div>
        <Card title="Let in with no extra step">
          {all === 0 ? (
            <p className={BIG}>Nobody yet</p>
          ) : (
            <BigLink
              href={evaluationsView.href({ days, only: "no_extra_step" })}
              name="Let in with no extra step"
            >
              {share(letIn, all)}{" "}
              <span className="text-xs font-normal tracking-normal text-muted">
                <Count n={letIn} /> {letIn === 1 ? "attempt" : "attempts"}
              </span>
            </BigLink>
          )}
          <Breakdown
            parts={DECISIONS.map((decision) => ({
              word: decision,
              colour: DECIDED[decision].colour,
              n: decisions[decision],
              href: evaluationsView.href({ days, decision }),
            }))}
          />
          <Note>
            An attempt that is sent to review gets in too.{" "}
            <TextLink href={evaluationsView.href({ days, level: "unscored" })}>
              <Count n={unscored} /> {unscored === 1 ? "attempt" : "attempts"}
            </TextLink>{" "}
            had no score from Radar.
          </Note>
        </Card>
      </div>
    </Question>
  );
}
