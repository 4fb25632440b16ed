/**
 * A sign-up is decided before its address is proved. Once it is, accounts that only typed that address
 * stop counting against it, and it starts to count against those that have proved it too.
 */
import type { Lock, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { getAccount } from "@/db/queries/accounts/accounts";
import type { Attempt } from "@/db/queries/attempts/attempts";
import { listCasesOf, type Case } from "@/db/queries/cases/cases";
import { leaveRing, listCandidates } from "@/db/queries/cases/rings";
import { storedHistory } from "@/db/queries/evidence/history";
import { getPolicy } from "@/db/queries/evidence/policies";
import { listTies } from "@/db/queries/evidence/ties";
import { gatherEvidence } from "@/lib/evidence/gather";
import { isAllowed } from "@/lib/evidence/lists/allowed";
import { joinRings } from "@/lib/evidence/rings";
import { alertOfRing } from "@/lib/notify/alerts/raise";
import { withholdCredit } from "@/lib/restrictions/free-credit";
import { needsReviewer } from "@/lib/risk/credit-policy";
import type { Finding, Join } from "@/lib/risk/facts";
import { gatherFacts } from "@/lib/risk/history";
import { mailboxOf } from "@/lib/risk/mail/mailbox";
import type { Policy } from "@/lib/risk/policy";
import { runRules } from "@/lib/risk/run-rules";
import type { Services } from "@/lib/services";
import { creditReasonWith, dropCase, restoreCredit, subjectOf } from "./second-look";

const PROVED =
  "It has proved its address. What was against it came from accounts that have not, and may be a stranger’s.";
const OUTRANKED = "Another account has proved that this mailbox is its own, and has the credit.";

const BY_MAILBOX = ["email_alias", "linked_abuser", "erased_account"];

const isAlias = ({ rule }: Finding): boolean => rule === "email_alias";

interface Judgement {
  strangers: string[];
  /** What is still against the account. */
  findings: Finding[];
  joins: Join[];
  /** Whether an earlier finding was only the strangers' doing. */
  isVoid: (finding: Finding) => boolean;
}

/** A later alias counts against this account only if it has the mailbox's credit. */
async function aliasCounts(tx: Tx, found: Finding, earlier: Finding[]): Promise<boolean> {
  const known = earlier.filter(isAlias).flatMap(({ accounts }) => accounts);
  const aliases = await listCandidates(tx, found.accounts);
  return aliases.some(({ id, credit }) => known.includes(id) || credit !== "withheld");
}

/** Only what the proof bears on is judged anew, since other rules may no longer see what they saw. */
async function judge(
  services: Services,
  tx: Tx,
  signUp: Attempt,
  policy: Policy,
): Promise<Judgement> {
  const { accountId, email } = signUp;
  const { locator, now } = services;
  const facts = await gatherFacts(storedHistory(tx, services), locator, subjectOf(signUp, true));
  const { strangers = [] } = facts;
  const isStrangers = ({ accounts }: Finding): boolean =>
    accounts.length > 0 && accounts.every((id) => id === accountId || strangers.includes(id));
  const earlier = signUp.evidence?.findings ?? [];
  // A domain's mail servers are looked up after the decision.
  const anew = [
    ...BY_MAILBOX,
    "disposable_email",
    ...earlier.filter(isStrangers).map(({ rule }) => rule),
  ];
  const today = runRules(facts, policy.rules);
  const findings = earlier.filter(({ rule }) => !anew.includes(rule));
  for (const found of today.findings.filter(({ rule }) => anew.includes(rule)))
    if (!isAlias(found) || (await aliasCounts(tx, found, earlier))) findings.push(found);
  if (facts.ties.card) {
    const card = { occasion: "card", accountId, email, at: now() } as const;
    findings.push(...(await gatherEvidence(services, tx, card, policy)).findings);
  }
  const stands = (rule: string): boolean => findings.some((found) => found.rule === rule);
  return {
    strangers,
    findings,
    joins: (today.joins ?? []).filter(({ finding }) => isAlias(finding) || stands(finding.rule)),
    isVoid: (found) => !stands(found.rule) && (isAlias(found) || isStrangers(found)),
  };
}

/** Whether the case rests on nothing but void findings: on no score, list, invoice or other finding. */
function isBaseless({ findings, basis }: Case, { isVoid }: Judgement): boolean {
  const voided = findings.filter(isVoid);
  const comesFrom = (key: string, found: Finding): boolean =>
    key.startsWith(`${found.rule}:`) ||
    found.basis.includes(key.replace(/^ring:/, "")) ||
    (isAlias(found) && key.startsWith("ring:mailbox:"));
  return basis.length > 0 && basis.every((key) => voided.some((found) => comesFrom(key, found)));
}

async function dropVoidCases(
  services: Services,
  tx: Tx,
  accountId: string,
  judgement: Judgement,
): Promise<void> {
  for (const found of await listCasesOf(tx, accountId)) {
    if (found.status !== "open") continue;
    const { id, ringId, basis } = found;
    const ofRing = { ...found, basis: basis.filter((key) => key.startsWith("ring:")) };
    if (ringId && (judgement.joins.length > 0 || !isBaseless(ofRing, judgement))) continue;
    if (ringId) await leaveRing(tx, accountId);
    if (isBaseless(found, judgement)) await dropCase(services, tx, id, PROVED);
  }
}

/** A mailbox has one free credit. If aliases may have several, nobody loses theirs. */
async function takeCreditFrom(
  services: Services,
  tx: Tx,
  signUp: Attempt,
  strangers: string[],
  policy: Policy,
): Promise<void> {
  const { findings } = await gatherEvidence(services, tx, subjectOf(signUp, false), policy);
  if (!findings.some((found) => isAlias(found) && found.withholds)) return;
  await tx.locking.add(strangers.map(lock.account));
  for (const stranger of await listCandidates(tx, strangers))
    if (!(await isAllowed(tx, stranger, services.now())))
      await withholdCredit(services, tx, stranger.id, OUTRANKED);
}

/** Proofs of one mailbox take turns, so that each sees the one before it. */
export const locksOfProof = ({
  accountId,
  email,
}: Pick<Attempt, "accountId" | "email">): Lock[] => [
  lock.account(accountId),
  ...(email ? [lock.key(mailboxOf(email))] : []),
];

export async function judgeWithProof(services: Services, tx: Tx, signUp: Attempt): Promise<void> {
  const { accountId, email, evidence } = signUp;
  if (!email || !evidence) return;
  const mailbox = { kind: "mailbox", key: mailboxOf(email) } as const;
  const hadFinding = evidence.findings.some(({ rule }) => BY_MAILBOX.includes(rule));
  if (!hadFinding && (await listTies(tx, accountId, mailbox)).length === 0) return;
  const { policy } = await getPolicy(tx);
  const judgement = await judge(services, tx, signUp, policy);
  const { strangers, findings, joins } = judgement;
  await alertOfRing(services, tx, (await joinRings(services, tx, accountId, joins, policy)).formed);
  await dropVoidCases(services, tx, accountId, judgement);

  const reason = creditReasonWith(signUp, findings, policy);
  if (reason) {
    if (findings.some(isAlias)) await withholdCredit(services, tx, accountId, reason);
    return;
  }
  const account = await getAccount(tx, accountId);
  if (account.credit === "withheld") {
    // An account that was withheld before this sign-up has reasons of its own.
    if (needsReviewer(account) || signUp.circumstances?.standingCredit) return;
    await restoreCredit(services, tx, account, PROVED);
  }
  if (strangers.length > 0) await takeCreditFrom(services, tx, signUp, strangers, policy);
}
