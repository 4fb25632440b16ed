/** What a case says, in the order that a reviewer needs it. */
import type { ReactNode } from "react";
import { briefEvaluationColumns } from "@/components/dashboard/evaluations/evaluations";
import { BRIEF_SCAN_COLUMNS } from "@/components/dashboard/scans/scans";
import { FindingList } from "@/components/dashboard/shared/findings";
import { label } from "@/components/dashboard/shared/labels";
import { ringLink, TextLink } from "@/components/dashboard/shared/links";
import { accountHref, evaluationsView, scansView } from "@/components/dashboard/shared/views";
import type { Act } from "@/components/ui/action-form";
import { describeClient } from "@/components/ui/browser";
import { describeCard } from "@/components/ui/card-name";
import { Section } from "@/components/ui/section";
import { Table } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { AttemptRow, ScanRow } from "@/db/queries/dashboard/lists";
import type { CaseDetail } from "@/lib/dashboard/cases";
import { tellStory } from "@/lib/dashboard/story";
import { describeResult, sortEvidence } from "@/lib/dashboard/story-evidence";
import { listed, plural } from "@/lib/risk/phrases";
import { NoteForm } from "./controls";

const NAMED_AT_MOST = 3;

/** It names only those whom no finding has. */
function Neighbours({ neighbours, cited, case: found }: CaseDetail): ReactNode {
  const { accounts, kinds, more } = neighbours;
  if (accounts.length === 0) return "No other account has its devices, cards or mailbox.";
  const banned = accounts.filter((account) => account.banned).length;
  const names = accounts
    .filter(({ id }) => !cited.accounts.some((row) => row.id === id))
    .slice(0, NAMED_AT_MOST)
    .map(({ name }) => name);
  const lead = names.length < accounts.length ? ", among them" : ":";
  return (
    <>
      It shares a {listed(kinds)} with{" "}
      <TextLink href={`${accountHref(found.accountId)}#linked`}>
        {more && "over "}
        {plural(accounts.length, "other account")}
      </TextLink>
      {banned > 0 && ` (${banned} banned)`}
      {names.length > 0 && `${lead} ${listed(names)}`}.
    </>
  );
}

interface SourceProps {
  name: string;
  href: string;
  at: number;
  details: (string | null)[];
}

/** The attempt or scan that the words above are about, with only what they leave out. */
const Source = ({ name, href, at, details }: SourceProps): ReactNode => (
  <p className="text-muted">
    <TextLink href={href}>{name}</TextLink> <Time at={at} />
    {details.map((detail) => detail && ` · ${detail}`)}
  </p>
);

const attemptSource = (attempt: AttemptRow): ReactNode => (
  <Source
    name={label(attempt.type)}
    href={evaluationsView.href({ open: attempt.id })}
    at={attempt.createdAt}
    details={[describeClient(attempt), describeResult(attempt)]}
  />
);

const scanSource = ({ id, createdAt, cardBrand, cardLast4 }: ScanRow): ReactNode => (
  <Source
    name="Scan"
    href={scansView.href({ open: id })}
    at={createdAt}
    details={[cardLast4 && describeCard(cardBrand, cardLast4)]}
  />
);

export function Why(detail: CaseDetail): ReactNode {
  const { findings, ringId } = detail.case;
  const { beforeFindings, afterFindings, money } = tellStory(detail);
  const { attempt, scan, current } = sortEvidence(detail);
  return (
    <Section title="Why it is here">
      <div className="space-y-2.5 leading-relaxed wrap-anywhere">
        {beforeFindings && <p>{beforeFindings}</p>}
        {findings.length > 0 && <FindingList findings={findings} cited={detail.cited} />}
        {afterFindings && <p>{afterFindings}</p>}
        {attempt && attemptSource(attempt)}
        {scan && scanSource(scan)}
        {current && <p>{money}</p>}
        {current && scanSource(current)}
        <p>
          {!current && money} <Neighbours {...detail} />
        </p>
        {ringId && <p>It is one of a ring, which one verdict can resolve. {ringLink(ringId)}.</p>}
      </div>
    </Section>
  );
}

export function OtherEvidence(detail: CaseDetail): ReactNode {
  const { otherAttempts, ratedAlike, otherScans } = sortEvidence(detail);
  if (otherAttempts.length + otherScans.length === 0) return null;
  return (
    <Section title="Other evidence">
      {otherAttempts.length > 0 && (
        <Table
          label="The case’s other attempts"
          columns={briefEvaluationColumns(!ratedAlike)}
          rows={otherAttempts}
          href={({ id }) => evaluationsView.href({ open: id })}
          empty={null}
        />
      )}
      {otherScans.length > 0 && (
        <Table
          label="The case’s other scans"
          columns={BRIEF_SCAN_COLUMNS}
          rows={otherScans}
          href={({ id }) => scansView.href({ open: id })}
          empty={null}
        />
      )}
    </Section>
  );
}

export function Notes({ notes, case: found, write }: CaseDetail & { write: Act }): ReactNode {
  return (
    <Section title="Notes">
      {notes.map(({ id, author, text, createdAt }) => (
        <div key={id} className="wrap-anywhere">
          <p className="text-xs text-muted">
            {author} <Time at={createdAt} />
          </p>
          <p className="whitespace-pre-wrap">{text}</p>
        </div>
      ))}
      <NoteForm caseId={found.id} write={write} />
    </Section>
  );
}
