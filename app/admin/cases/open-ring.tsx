import type { ComponentProps, ReactNode } from "react";
import { Assign, UndoButton, type Team } from "@/components/dashboard/cases/controls";
import { CasePanel } from "@/components/dashboard/cases/panel";
import { RingChoice } from "@/components/dashboard/rings/choice";
import { Members } from "@/components/dashboard/rings/members";
import { Progress, RingGrowth, RingVerdicts, WhyRing } from "@/components/dashboard/rings/story";
import { RingVerdictButtons } from "@/components/dashboard/rings/verdict";
import { describeVerdict, nameEvidence, titleOf } from "@/components/dashboard/shared/ring-words";
import { casesView } from "@/components/dashboard/shared/cases-view";
import { ownerOf, Word } from "@/components/dashboard/shared/labels";
import { ButtonLink, TextLink } from "@/components/dashboard/shared/links";
import { Facts, mono, Section } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import type { RingDetail } from "@/lib/dashboard/rings";
import { plural } from "@/lib/risk/phrases";
import { assignRingAction, resolveRingAction, undoRingAction } from "./ring-actions";

/** A page of the ring's members. */
type Position = Partial<Record<"after" | "before", string>>;

interface Props {
  detail: RingDetail;
  team: Team;
  hrefs: ComponentProps<typeof CasePanel>["hrefs"] & {
    /** Where a verdict leads. */
    onward: string;
    member: (caseId: string) => string;
    members: (position: Position) => string;
  };
}

function Toolbar({ detail: { ring, domains, shown }, team, hrefs }: Props): ReactNode {
  const [last] = ring.verdicts;
  if (ring.underWay) return <Progress {...ring.underWay} />;
  if (shown.count === 0)
    return (
      <>
        <p className="min-w-0 grow basis-48 wrap-anywhere">
          {last
            ? `${last.author} ${describeVerdict(last)}.`
            : "Its cases were resolved one by one."}
        </p>
        {last && <UndoButton ids={[last.id]} undo={undoRingAction} />}
      </>
    );
  return (
    <>
      <RingVerdictButtons
        ring={ring.id}
        domains={domains}
        resolve={resolveRingAction}
        onward={hrefs.onward}
      />
      <span className="grow" />
      <Assign ids={[ring.id]} current={ring.assignee} {...team} assign={assignRingAction} />
    </>
  );
}

function MemberList({ detail: { ring, members, shown }, hrefs }: Props): ReactNode {
  const { newer, older } = members;
  const step = (text: string, position: Position): ReactNode => (
    <ButtonLink href={hrefs.members(position)} scroll={false}>
      {text}
    </ButtonLink>
  );
  return (
    <Section
      title={shown.count > 0 ? `${plural(shown.count, "member")} with an open case` : "Members"}
    >
      <Members
        deciding={shown.count > 0 && !ring.underWay}
        rows={members.rows.map((row) => {
          const { id, domains, summary, verdict, createdAt } = row;
          const href = hrefs.member(id);
          const evidence = nameEvidence(row);
          return { id, owner: ownerOf(row), href, domains, summary, evidence, verdict, createdAt };
        })}
      />
      {(newer ?? older) && (
        <nav aria-label="Pages of members" className="flex justify-end gap-2">
          {newer && step("Previous members", { before: newer })}
          {older && step("Next members", { after: older })}
        </nav>
      )}
    </Section>
  );
}

export function OpenRing(props: Props): ReactNode {
  const { ring, shown } = props.detail;
  const { previous, next, close } = props.hrefs;
  const [last] = ring.verdicts;
  const status = shown.count > 0 ? "open" : "resolved";
  return (
    // A verdict, or its undoing, starts the choice afresh.
    <RingChoice key={`${last?.id} ${last?.state} ${status}`} now={shown}>
      <CasePanel
        id={ring.id}
        title={titleOf(ring)}
        hrefs={{ previous, next, close }}
        subtitle={
          <>
            <Word>{ring.verdict ?? status}</Word> Multi-accounting <Time at={ring.openedAt} />
          </>
        }
        toolbar={<Toolbar {...props} />}
      >
        <WhyRing {...ring} />
        <RingGrowth {...ring} />
        <MemberList {...props} />
        <RingVerdicts verdicts={ring.verdicts}>
          {/* The ring has grown since. A stray key must not take back a verdict from days ago. */}
          {last && status === "open" && !ring.underWay && (
            <UndoButton ids={[last.id]} undo={undoRingAction} hasKey={false} />
          )}
        </RingVerdicts>
        <Facts
          facts={{
            "Last grew": <Time at={ring.updatedAt} />,
            Cases: (
              <TextLink href={casesView.href({ ring: ring.id, status })}>
                List them one by one
              </TextLink>
            ),
            Ring: mono(ring.id),
          }}
        />
      </CasePanel>
    </RingChoice>
  );
}
