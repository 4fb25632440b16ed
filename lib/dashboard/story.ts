/**
 * A case's words, with each thing said once. Its summary, its findings and the reasons on its account are
 * stored whole, since each is also read alone, in the API, a mail or an export.
 */
import type { Debt } from "@/db/queries/cases/case-money";
import { formatMoney } from "@/lib/platform/money";
import type { Finding } from "@/lib/risk/facts";
import { listed } from "@/lib/risk/phrases";
import type { AccountBilling } from "./accounts";
import { ratingOf, sortEvidence, type Evidenced } from "./story-evidence";

/** A text, on either side of the place where its findings stood. */
interface Around {
  beforeFindings: string;
  afterFindings: string;
}

interface Story extends Around {
  /** What the account owes, and what Radar makes of it where the summary doesn't say. */
  money: string;
}

/** The paragraph about the ring says this, with a link. */
const IN_A_RING = "In a ring.";

/** Longest first, since one may hold another. */
const sentencesOf = (findings: Finding[]): string[] =>
  findings.map(({ summary }) => `${summary}.`).sort((a, b) => b.length - a.length);

/** With their earlier wordings, as "4 accounts" where the case now has "5 accounts". */
function findingsOf({ case: { findings }, attempts }: Evidenced): Finding[] {
  const earlier = attempts
    .flatMap(({ evidence }) => evidence?.findings ?? [])
    .filter(({ rule }) => findings.some((finding) => finding.rule === rule));
  return [...findings, ...earlier];
}

const without = (text: string, sentences: string[]): string =>
  sentences
    .reduce((rest, sentence) => rest.replace(sentence, ""), text)
    .replace(/ {2,}/g, " ")
    .trim();

/** For each kind of debt, what shows that a summary speaks of it, and the sentence for one that doesn't. */
const DEBTS: [Debt["due"], RegExp, (sums: string) => string][] = [
  ["unpaid", /^An invoice/, (sums) => `It has left ${sums} unpaid.`],
  ["disputed", /, the charge /, (sums) => `Of what it paid, ${sums} is in dispute or lost.`],
  ["next", /next invoice/, (sums) => `Its next invoice stands at ${sums}.`],
];

function describeMoney({ case: { summary }, debts }: Evidenced): string {
  if (debts.length === 0) return "It owes nothing.";
  return DEBTS.flatMap(([due, subject, say]) => {
    const sums = debts.filter((debt) => debt.due === due).map(formatMoney);
    const isSaid = subject.test(summary) && sums.every((sum) => summary.includes(sum));
    return sums.length === 0 || isSaid ? [] : say(listed(sums));
  }).join(" ");
}

function describeRisk(detail: Evidenced): string {
  const level = sortEvidence(detail).current?.riskLevel;
  if (level) return `Radar’s level for that invoice is ${level.replace("_", " ")}.`;
  // Any other rating stands in the summary, or in the tables below.
  const isRated = detail.case.riskLevel ?? detail.attempts[0] ?? detail.scans[0];
  return isRated ? "" : "This case does not come from Radar.";
}

export function cutAround(text: string, findings: Finding[]): Around {
  const sentences = sentencesOf(findings);
  const places = sentences.map((sentence) => text.indexOf(sentence)).filter((at) => at >= 0);
  const first = Math.min(text.length, ...places);
  return {
    beforeFindings: text.slice(0, first).trim(),
    afterFindings: without(text.slice(first), sentences),
  };
}

export function tellStory(detail: Evidenced): Story {
  const { summary, ringId } = detail.case;
  const { beforeFindings, afterFindings } = cutAround(summary, findingsOf(detail));
  return {
    beforeFindings: without(beforeFindings, ringId ? [IN_A_RING] : []),
    afterFindings,
    money: `${describeMoney(detail)} ${describeRisk(detail)}`.trim(),
  };
}

/** The account as its case shows it: a reason that the story has given is only referred to. */
export function afterStory(billing: AccountBilling, detail: Evidenced): AccountBilling {
  const told = [detail.case.summary, ...sentencesOf(findingsOf(detail))];
  if (detail.case.ringId) told.push(IN_A_RING);
  const { current, otherScans } = sortEvidence(detail);
  if (current) told.push(ratingOf(current) ?? "");
  function shorten(reason: string): string {
    if (otherScans.some((scan) => ratingOf(scan) === reason))
      return "The reason is its scan, in the table above.";
    const rest = without(reason, told);
    if (rest === reason.trim()) return reason.replace(detail.case.id, "this case");
    return rest ? `${rest} The other reasons are above.` : "The reason is above.";
  }
  const { freeCredit, restrictions } = billing;
  const creditReason = freeCredit.creditReason && shorten(freeCredit.creditReason);
  return {
    ...billing,
    freeCredit: { ...freeCredit, creditReason },
    restrictions: restrictions.map((each) => ({ ...each, reason: shorten(each.reason) })),
  };
}
