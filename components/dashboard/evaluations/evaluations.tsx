import type { ReactNode } from "react";
import { CodeSection } from "@/components/dashboard/codes/code";
import { Explanation, FindingsCell, policyLink } from "@/components/dashboard/shared/findings";
import { label, ownerOf, Word } from "@/components/dashboard/shared/labels";
import { accountLink, caseLink } from "@/components/dashboard/shared/links";
import { StripeCalls } from "@/components/dashboard/shared/stripe-calls";
import type { Act } from "@/components/ui/action-form";
import { Badge } from "@/components/ui/badge";
import { describeClient } from "@/components/ui/browser";
import { Notice } from "@/components/ui/notice";
import { Facts, mono, Section } from "@/components/ui/section";
import { Sheet } from "@/components/ui/sheet";
import { Clipped, Nothing, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { AttemptRow } from "@/db/queries/dashboard/lists";
import type { CodeMail } from "@/db/schema";
import { awaitsReport, type EvaluationDetail } from "@/lib/dashboard/evaluations";
import { automationSignsOf, browserHashOf } from "@/lib/risk/fingerprint";
import { UNSCORED_CAUSES } from "@/lib/risk/unscored";
import { SIGNAL_OF } from "@/lib/risk/vocabulary";
import { MetadataSection } from "./metadata";
import { Score } from "./score";

function decisionOf({ decision, policyDecision, unscoredReason }: AttemptRow): ReactNode {
  if (unscoredReason === "imported") return <span className="text-muted">Imported</span>;
  if (!decision) return <span className="text-muted">Wrong password</span>;
  if (!policyDecision || policyDecision === decision) return <Word>{decision}</Word>;
  return <Badge tone="unknown">Would {policyDecision}</Badge>;
}

function creditOf({ freeCredit, policyFreeCredit }: AttemptRow): ReactNode {
  if (freeCredit === "withheld") return <Word>{freeCredit}</Word>;
  if (policyFreeCredit === "withheld") return <Badge tone="unknown">Would withhold</Badge>;
  return label(freeCredit);
}

function reportOf(attempt: AttemptRow): ReactNode {
  if (attempt.reportedAt) return "Reported";
  return awaitsReport(attempt) ? <span className="text-muted">Not yet</span> : <Nothing />;
}

function scoreOf(attempt: AttemptRow): ReactNode {
  return (
    <>
      <Score attempt={attempt} />
      {attempt.unscoredReason && (
        <span className="ml-2 text-xs text-muted">{label(attempt.unscoredReason)}</span>
      )}
    </>
  );
}

const isUnsent = ({ state }: CodeMail): boolean => state !== "sent" && state !== "queued";

const COLUMNS = {
  time: { title: "Time", cell: ({ createdAt }) => <Time at={createdAt} /> },
  email: {
    title: "Email",
    phone: "lead",
    fills: true,
    cell: (attempt) => <Clipped>{attempt.email ?? ownerOf(attempt)}</Clipped>,
  },
  type: { title: "Type", cell: ({ type }) => label(type) },
  signal: {
    title: "Signal",
    phone: "hidden",
    cell: ({ type }) => <span className="text-muted">{label(SIGNAL_OF[type])}</span>,
  },
  score: { title: "Score", cell: scoreOf },
  findings: {
    title: "Findings",
    phone: "hidden",
    cell: ({ evidence }) => <FindingsCell findings={evidence?.findings} />,
  },
  decision: {
    title: "Decision",
    cell: (attempt) => (
      <>
        {decisionOf(attempt)}
        {attempt.freeCredit === "withheld" && (
          <span className="text-xs text-warn max-sm:ml-2 sm:block">No credit</span>
        )}
      </>
    ),
  },
  outcome: {
    title: "Outcome",
    cell: ({ outcome, codeMails }) => (
      <>
        {outcome ? label(outcome) : <span className="text-muted">Pending</span>}
        {outcome !== "success" && codeMails?.every(isUnsent) && (
          <span className="block text-xs text-warn">Code not sent</span>
        )}
      </>
    ),
  },
  report: { title: "To Stripe", phone: "hidden", cell: reportOf },
} satisfies Record<string, Column<AttemptRow>>;

export const EVALUATION_COLUMNS: Column<AttemptRow>[] = Object.values(COLUMNS);

const FROM: Column<AttemptRow> = {
  title: "From",
  fills: true,
  cell: (attempt) => {
    const from = describeClient(attempt);
    return from ? <Clipped wide>{from}</Clipped> : <Nothing />;
  },
};

/** The few that fit in a case's sheet, which has a section on the free credit. */
export const briefEvaluationColumns = (withScore: boolean): Column<AttemptRow>[] => [
  { ...COLUMNS.time, phone: "lead" },
  withScore ? COLUMNS.score : FROM,
  { ...COLUMNS.decision, cell: decisionOf },
  COLUMNS.outcome,
];

export function EvaluationSheet({
  attempt,
  cited,
  calls,
  jobs,
  code,
  letIn,
  closeHref,
}: EvaluationDetail & { letIn: Act; closeHref: string }): ReactNode {
  const { outcome, failureReason, unscoredReason, evaluatedAt, createdAt } = attempt;
  return (
    <Sheet
      title={attempt.email ?? ownerOf(attempt)}
      closeHref={closeHref}
      subtitle={
        <>
          {decisionOf(attempt)} {label(attempt.type)} <Time at={createdAt} />
        </>
      }
    >
      <Section title="Why">
        <Explanation text={attempt.explanation} evidence={attempt.evidence} cited={cited} />
        {jobs
          .filter(({ lastError }) => lastError)
          .map(({ id, kind, state, tries, lastError }) => (
            <Notice key={id} kind="warning">
              The job “{label(kind)}” {state === "failed" ? "was given up" : "goes on"} after{" "}
              {tries} {tries === 1 ? "try" : "tries"}: {lastError}
            </Notice>
          ))}
        {attempt.warnings?.map(({ param, message }) => (
          <Notice key={param} kind="warning">
            {message}
          </Notice>
        ))}
      </Section>
      {code && <CodeSection {...code} letIn={letIn} />}
      <Facts
        facts={{
          Signal: mono(SIGNAL_OF[attempt.type]),
          Score: <Score attempt={attempt} />,
          Cause: unscoredReason && UNSCORED_CAUSES[unscoredReason],
          "Scored later": evaluatedAt && evaluatedAt > createdAt && <Time at={evaluatedAt} />,
          "Free credit": creditOf(attempt),
          Outcome: outcome
            ? [label(outcome), failureReason?.replace("_", " ")].filter(Boolean).join(": ")
            : `Pending: ${attempt.byApi ? "the app has not said" : "the code has not been entered"}`,
          "To Stripe": attempt.reportedAt ? <Time at={attempt.reportedAt} /> : reportOf(attempt),
          Account: accountLink(attempt.accountId),
          Case: caseLink(attempt.caseId),
          Policy: policyLink(attempt.policyVersion),
          Customer: mono(attempt.accountCustomer),
          Evaluation: mono(attempt.evaluation),
          "Radar Session":
            attempt.radarSessionState === "sent"
              ? mono(attempt.radarSession)
              : label(attempt.radarSessionState),
          Device: mono(attempt.deviceId),
          Fingerprint: mono(browserHashOf(attempt.fingerprint)),
          "Signs of automation": automationSignsOf(attempt.fingerprint).join(", ") || null,
          Address: mono(attempt.ip),
          "User agent": attempt.userAgent,
          Attempt: mono(attempt.id),
        }}
      />
      <MetadataSection metadata={attempt.metadata} />
      <StripeCalls calls={calls} />
    </Sheet>
  );
}
