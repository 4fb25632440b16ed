import type { ReactNode } from "react";
import { severityOf } from "@/components/dashboard/cases/columns";
import { Assign, UndoButton, type Team } from "@/components/dashboard/cases/controls";
import { CasePanel } from "@/components/dashboard/cases/panel";
import { Notes, OtherEvidence, Why } from "@/components/dashboard/cases/story";
import { VerdictButtons } from "@/components/dashboard/cases/verdict";
import { label, ownerOf, Word } from "@/components/dashboard/shared/labels";
import { TextLink } from "@/components/dashboard/shared/links";
import { StripeCalls } from "@/components/dashboard/shared/stripe-calls";
import { accountHref } from "@/components/dashboard/shared/views";
import { Key, onKey } from "@/components/ui/key";
import { Facts, mono } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import type { AccountBilling } from "@/lib/dashboard/accounts";
import type { CaseDetail } from "@/lib/dashboard/cases";
import { afterStory } from "@/lib/dashboard/story";
import { sortEvidence } from "@/lib/dashboard/story-evidence";
import { mayInvoiceEarly } from "@/lib/review/early-invoices";
import { describeEffects } from "@/lib/review/verdicts";
import { AccountPanel } from "../account-panel";
import { quoteAction } from "../actions";
import { UnpassedCode } from "../unpassed-code";
import { noteAction, resolveAction, undoAction } from "./actions";

interface Props {
  detail: CaseDetail;
  billing: AccountBilling;
  team: Team;
  /** `onward` is where a verdict leads. */
  hrefs: { previous: string | null; next: string | null; close: string; onward: string };
}

function Deciding({ detail, billing, team, hrefs }: Props): ReactNode {
  const { case: found, restricted, attempts } = detail;
  const metered = billing.subscriptions.find(mayInvoiceEarly);
  const offer = {
    currency: billing.currency,
    restricted,
    blockedSignUp: attempts.some(
      ({ type, decision }) => type === "registration" && decision === "block",
    ),
    hasEmail: found.accountEmail !== null,
    hasSessions: billing.kind === "form",
    invoice: metered && { subscription: metered.id, quote: quoteAction },
  };
  return (
    <>
      <VerdictButtons
        subject={ownerOf(found)}
        ids={[found.id]}
        offer={offer}
        resolve={resolveAction}
        onward={hrefs.onward}
      />
      <span className="grow" />
      <Assign ids={[found.id]} current={found.assignee} {...team} />
    </>
  );
}

function Decided({
  id,
  verdict,
  resolvedBy,
  resolvedAt,
  note,
  effects,
}: CaseDetail["case"]): ReactNode {
  const actions = describeEffects(effects ?? {});
  return (
    <>
      <p className="min-w-0 grow basis-48 wrap-anywhere">
        {verdict && (
          <>
            <Word>{verdict}</Word> by {resolvedBy}
            {actions && `: ${actions}`}.{" "}
          </>
        )}
        {note} {resolvedAt && <Time at={resolvedAt} />}
      </p>
      {verdict && <UndoButton ids={[id]} undo={undoAction} />}
    </>
  );
}

export function OpenCase(props: Props): ReactNode {
  const { detail, billing, hrefs } = props;
  const { case: found } = detail;
  return (
    <CasePanel
      id={found.id}
      title={ownerOf(found)}
      hrefs={hrefs}
      subtitle={
        <>
          <Word>{severityOf(found)}</Word> {label(found.kind)} <Time at={found.createdAt} />
          <TextLink
            href={accountHref(found.accountId)}
            className="inline-flex min-h-6 items-center gap-1.5 no-underline!"
            {...onKey("v")}
          >
            <span className="link">Account</span> <Key>v</Key>
          </TextLink>
        </>
      }
      toolbar={found.status === "open" ? <Deciding {...props} /> : <Decided {...found} />}
    >
      <Why {...detail} />
      <UnpassedCode code={detail.code} introduced={sortEvidence(detail).attempt?.id} />
      <OtherEvidence {...detail} />
      <Notes {...detail} write={noteAction} />
      <AccountPanel {...afterStory(billing, detail)} />
      <Facts
        facts={{
          "Last evidence": <Time at={found.updatedAt} />,
          Customer: mono(found.accountCustomer),
          Account: mono(found.accountId),
          Case: mono(found.id),
        }}
      />
      <StripeCalls calls={detail.calls} />
    </CasePanel>
  );
}
