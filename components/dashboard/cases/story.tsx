/** What a case says, in the order that a reviewer needs it. */
import type { ReactNode } from "react";
import { briefEvaluationColumns } from "@/components/dashboard/evaluations/evaluations";
import { briefScanColumns } from "@/components/dashboard/scans/scans";
import { FindingList } from "@/components/dashboard/shared/findings";
import { ringLink, TextLink } from "@/components/dashboard/shared/links";
import { accountHref, evaluationsView, scansView } from "@/components/dashboard/shared/views";
import type { Act } from "@/components/ui/action-form";
import { Section } from "@/components/ui/section";
import { Table } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { CaseDetail } from "@/lib/dashboard/cases";
import { tellStory, untoldRatings } from "@/lib/dashboard/story";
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

export function Why(detail: CaseDetail): ReactNode {
  const { findings, riskLevel, ringId } = detail.case;
  const { beforeFindings, afterFindings, money } = tellStory(detail);
  // A rating, and any attempt's score, stands in the evidence below.
  const unflagged = !riskLevel && detail.attempts.length === 0;
  return (
    <Section title="Why it is here">
      <div className="space-y-2.5 leading-relaxed wrap-anywhere">
        {beforeFindings && <p>{beforeFindings}</p>}
        {findings.length > 0 && <FindingList findings={findings} cited={detail.cited} />}
        {afterFindings && <p>{afterFindings}</p>}
        <p>
          {unflagged && "Radar has not flagged it. "}
          {money} <Neighbours {...detail} />
        </p>
        {ringId && <p>It is one of a ring, which one verdict can resolve. {ringLink(ringId)}.</p>}
      </div>
    </Section>
  );
}

export function CaseEvidence(detail: CaseDetail): ReactNode {
  const { attempts, scans } = detail;
  if (attempts.length + scans.length === 0) return null;
  const untold = untoldRatings(detail);
  return (
    <Section title="Latest evidence">
      {attempts.length > 0 && (
        <Table
          label="The case’s attempts"
          columns={briefEvaluationColumns(untold.ofAttempts)}
          rows={attempts}
          href={({ id }) => evaluationsView.href({ open: id })}
          empty={null}
        />
      )}
      {scans.length > 0 && (
        <Table
          label="The case’s scans"
          columns={briefScanColumns(untold.ofScans)}
          rows={scans}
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
