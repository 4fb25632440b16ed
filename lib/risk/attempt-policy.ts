/** Turns what is known about a sign-up or a login into a decision, with its reasons in words. */
import { abuseOf } from "./catalog";
import type { Circumstances, ListMatch } from "./circumstances";
import { reasonToWithhold } from "./credit-policy";
import { allowingRule, decisionOfRules, withoutDecisions } from "./custom/decisions";
import type { Finding } from "./facts";
import { describeFindings, findingsDecision, significant } from "./findings";
import { strictest, strictness, type Policy } from "./policy";
import {
  describeRadar,
  describeScoring,
  levelOf,
  NOUN,
  radarDecision,
  TREATMENT,
  type Scoring,
} from "./scoring";
import { suspicionOf, type Suspicion } from "./suspicion";
import { canBeScored } from "./unscored";
import {
  SIGNAL_OF,
  type AttemptType,
  type Decision,
  type EntryKind,
  type FreeCredit,
  type OnPass,
} from "./vocabulary";

export interface AttemptFacts extends Scoring, Circumstances {
  byApi: boolean;
  findings: Finding[];
}

export interface Ruling {
  /** What is done. In monitor mode that is `allow`, whatever `policyDecision` says. */
  decision: Decision;
  policyDecision: Decision;
  /** What a reviewer should look at, if anything. */
  suspicion: Suspicion | null;
  /** What follows once the attempt succeeds. */
  onPass: OnPass | null;
  explanation: string;
  freeCredit: FreeCredit;
  policyFreeCredit: FreeCredit;
  /** Why this attempt withholds the credit, if it does. */
  creditReason: string | null;
}

type Proposal = Pick<Ruling, "decision" | "suspicion" | "onPass" | "explanation">;
type Entry = Proposal & Pick<Ruling, "policyDecision">;

const ENTRY: Record<EntryKind, string> = {
  email: "email",
  domain: "domain",
  ip: "address",
  device: "device",
};

const sentences = (...parts: (string | false)[]): string => parts.filter(Boolean).join(" ");

function describeMissingSession({ type, radarSessionState, knownDevice }: AttemptFacts): string {
  const fact = `The Radar Session was ${radarSessionState}`;
  if (type === "registration") return `${fact}, which calls for a code and limits the account.`;
  return knownDevice
    ? `${fact}, but this device has been let in before.`
    : `${fact} on a new device, which calls for a code.`;
}

const describeMatch = ({ list, kind, value }: ListMatch): string =>
  `The ${ENTRY[kind]} ${value} is on the ${list} list`;

/** The strictest of Radar, our findings, the block list and a missing Radar Session. */
function weigh(facts: AttemptFacts, policy: Policy): Proposal {
  const { type, findings } = facts;
  const level = levelOf(facts, policy);
  const byRadar = radarDecision(facts, policy);
  const byFindings = strictest(
    findingsDecision(withoutDecisions(findings), policy),
    decisionOfRules(findings),
  );
  const blocked = facts.listed?.find(({ list }) => list === "block");
  const byEvidence = strictest(byRadar, byFindings, blocked ? "block" : "allow");
  // Leaving the session out is no free pass, even in an outage; yet an ad blocker is no abuse.
  // Where Radar can't be asked at all, nothing would read the session.
  const sessionless = facts.radarSessionState !== "sent" && canBeScored(facts.unscoredReason);
  const needsCode = sessionless && (type === "registration" || !facts.knownDevice);
  const decision = strictest(byEvidence, needsCode ? "challenge" : "allow");
  const endsOthers =
    type === "login" && level === "highest" && byRadar === "challenge" && decision === "challenge";

  const radar = `${describeRadar(facts, policy)}.`;
  const ours =
    byFindings !== "allow" &&
    `${describeFindings(findings)} That is a ${NOUN[type]} that the policy ${TREATMENT[byFindings]}.`;
  const oursLeads = strictness(byFindings) > strictness(byRadar);
  const explanation = sentences(
    blocked !== undefined && `${describeMatch(blocked)}.`,
    ...(oursLeads ? [ours, radar] : [radar, ours]),
    endsOthers && "Passing the code ends the account’s other sessions.",
    sessionless && decision !== "block" && describeMissingSession(facts),
  );
  const [gravest] = significant(findings);
  return {
    decision,
    suspicion:
      byEvidence === "allow"
        ? null
        : suspicionOf({
            kind: (oursLeads && gravest && abuseOf(gravest.rule)) || SIGNAL_OF[type],
            summary: explanation,
            level: byRadar === "allow" ? null : level,
            findings: byFindings === "allow" ? [] : findings,
            listed: blocked?.value,
          }),
    onPass: endsOthers
      ? "end_other_sessions"
      : sessionless && type === "registration"
        ? "limit"
        : null,
    explanation,
  };
}

/** An allow list, an admin's rule that allows, or a reviewer's pardon beats all but a ban. */
function excuse(facts: AttemptFacts, weighed: Proposal): Proposal | null {
  const allowed = facts.listed?.filter(({ list }) => list === "allow") ?? [];
  const proven = allowed.find(({ kind }) => kind === "ip" || kind === "device");
  const match = proven ?? allowed[0];
  const rule = allowingRule(facts.findings);
  if (!match && !rule && !facts.pardoned) return null;
  // Anyone can type an address, so at our form it has to be shown to be theirs.
  const needsCode =
    !proven &&
    !facts.byApi &&
    facts.type === "registration" &&
    strictness(weighed.decision) >= strictness("challenge");
  const reason = match
    ? describeMatch(match)
    : rule
      ? `${rule.summary}, and allows it`
      : "A reviewer said to let this sign-up through";
  return {
    decision: needsCode ? "challenge" : "allow",
    suspicion: null,
    onPass: null,
    explanation: sentences(
      `${reason}${needsCode ? ", so it needs only the code, which shows that the address is theirs" : ""}.`,
      weighed.decision === "allow" ? weighed.explanation : `Otherwise: ${weighed.explanation}`,
    ),
  };
}

export const WAIVED = "An operator let them in without the code.";

/** A new address is no way out of a challenge. An operator's waiver is, and changes nothing else. */
function adjustCode({ corrected, waived }: AttemptFacts, proposal: Proposal): Proposal {
  const { decision, suspicion, explanation } = proposal;
  if (decision === "challenge" && waived)
    return {
      ...proposal,
      decision: suspicion ? "review" : "allow",
      explanation: sentences(explanation, WAIVED),
    };
  if (!corrected || waived || strictness(decision) >= strictness("challenge")) return proposal;
  const reason = "It corrects the address of a challenged sign-up, so it needs the code too.";
  return { ...proposal, decision: "challenge", explanation: sentences(explanation, reason) };
}

function propose(facts: AttemptFacts, policy: Policy): Proposal {
  const weighed = weigh(facts, policy);
  return adjustCode(facts, excuse(facts, weighed) ?? weighed);
}

export const monitors = (type: AttemptType, policy: Policy): boolean =>
  policy[SIGNAL_OF[type]].mode === "monitor";

/** Why the policy withholds this sign-up's free credit. An allow list or a pardon excuses that too. */
export function weighCredit(facts: Omit<AttemptFacts, "byApi">, policy: Policy): string | null {
  const excused =
    facts.pardoned ||
    facts.listed?.some(({ list }) => list === "allow") ||
    allowingRule(facts.findings);
  if (facts.type !== "registration" || facts.standingCredit || excused) return null;
  return reasonToWithhold(levelOf(facts, policy), facts.findings, policy);
}

function decideEntry(facts: AttemptFacts, live: AttemptFacts, policy: Policy): Entry {
  if (facts.banned) {
    const explanation = `The account is banned. ${describeScoring(facts)}.`;
    return {
      decision: "block",
      policyDecision: "block",
      suspicion: null,
      onPass: null,
      explanation,
    };
  }
  const ruling = propose(facts, policy);
  const enforced = monitors(facts.type, policy)
    ? ({ decision: "allow", onPass: null } as const)
    : live === facts
      ? ruling
      : propose(live, policy);
  const { decision, onPass } = enforced;
  const { suspicion, explanation } = ruling;
  return { decision, suspicion, onPass, explanation, policyDecision: ruling.decision };
}

/** Only the address's owner may take it from another account, even in monitor mode. */
function askForProof(entry: Entry, { claimsAddress, emailProved, waived }: AttemptFacts): Entry {
  if (!claimsAddress || emailProved || waived) return entry;
  return {
    ...entry,
    decision: strictest(entry.decision, "challenge"),
    policyDecision: strictest(entry.policyDecision, "challenge"),
    explanation: `${entry.explanation} Another account has this address and has not proved it, so a code must show whose it is.`,
  };
}

export function decide(facts: AttemptFacts, policy: Policy): Ruling {
  const findings = facts.findings.filter(
    ({ rule }) => policy[abuseOf(rule) ?? SIGNAL_OF[facts.type]].mode === "enforce",
  );
  const live = findings.length === facts.findings.length ? facts : { ...facts, findings };
  const entry = askForProof(decideEntry(facts, live, policy), facts);
  const proposed = weighCredit(facts, policy);
  const creditReason = proposed && !monitors(facts.type, policy) ? weighCredit(live, policy) : null;
  const creditFor = (reason: string | null): FreeCredit =>
    reason ? "withheld" : (facts.standingCredit ?? "granted");
  const isMonitored = entry.decision !== entry.policyDecision || !creditReason !== !proposed;
  // Weak findings are in no sentence so far.
  const unsaid = facts.findings.filter(
    ({ strength, withholds }) => withholds && strength === "weak",
  );
  // Field by field, since adding to a spread takes many times as long.
  const { decision, suspicion, onPass, policyDecision } = entry;
  return {
    decision,
    suspicion,
    onPass,
    policyDecision,
    freeCredit: creditFor(creditReason),
    policyFreeCredit: creditFor(proposed),
    creditReason,
    explanation: sentences(
      entry.explanation,
      ...(proposed
        ? [...unsaid.map(({ summary }) => `${summary}.`), "The policy withholds the free credit."]
        : []),
      isMonitored && "In monitor mode this was recorded, and not enforced.",
    ),
  };
}
